import { once } from "node:events";
import { createServer } from "node:http2";
import { describe, expect, it, onTestFinished } from "vitest";
import { makeAuthority, makeServerCertificate, writeTlsFiles } from "../../support/certificates.js";
import { scratchFolder } from "../../support/scratch.js";
import { spawnServer } from "../../support/server-process.js";
import { freePort } from "../../support/servers/local-process.js";
import { runCli } from "../run-cli.js";

function probe(port: string | number, env: NodeJS.ProcessEnv = {}) {
  return runCli(["probe", "--port", String(port)], { cwd: scratchFolder(), env });
}

describe("astrocyte probe", () => {
  it("passes a server with mTLS without a certificate, and fails once it has gone", async () => {
    const authority = await makeAuthority("CA");
    const tls = writeTlsFiles(await makeServerCertificate(authority), authority.cert);
    const env = { ASTROCYTE_TLS: JSON.stringify(tls) };
    const server = await spawnServer({ env });
    onTestFinished(server.stop);
    const { port } = new URL(server.url);

    expect(await probe(port, env)).toMatchObject({ code: 0, stdout: "SERVING\n" });
    await server.stop();
    expect(await probe(port, env)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`no answer from ${server.url}`),
    });
  });

  it("fails when the server says that it is not serving", async () => {
    const server = createServer((_request, response) => response.writeHead(503).end());
    const port = await freePort();
    await once(server.listen(port, "127.0.0.1"), "listening");
    onTestFinished(() => {
      server.close();
    });

    expect(await probe(port)).toMatchObject({ code: 1, stderr: expect.stringContaining("503") });
  });
});
