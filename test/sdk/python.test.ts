import { execFile } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { createClient } from "@connectrpc/connect";
import { createGrpcTransport, Http2SessionManager } from "@connectrpc/connect-node";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { RerankerService } from "../../gen/astrocyte/plugin/v1/reranker_pb.js";
import { createEnvironment, uv } from "../../scripts/python-environment.js";
import type { Issued } from "../../src/cli/certs/issue.js";
import {
  makeAuthority,
  makeClientCertificate,
  makeServerCertificate,
} from "../support/certificates.js";
import { lacksPython, spawnPythonPlugin } from "../support/python.js";
import { startScenarioServer } from "./scenario-server.js";

const TESTS = resolve("sdk/python/tests");

const run = promisify(execFile);

describe.skipIf(lacksPython)("the Python SDK's wheel (needs python3)", () => {
  let folder: string;
  let wheel: string;
  let python: string;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "astrocyte-python-"));
    await uv("build", "--python", "python3", "--out-dir", folder, "sdk/python");
    wheel = join(folder, readdirSync(folder).find((name) => name.endsWith(".whl")) ?? "");
    python = join(await createEnvironment(join(folder, "environment"), [wheel]), "python");
  });

  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  test("holds one package, with its types", async () => {
    const list = "import sys, zipfile; print(*zipfile.ZipFile(sys.argv[1]).namelist())";
    const paths = (await run(python, ["-c", list, wheel])).stdout.trim().split(" ");
    const tops = new Set(paths.map((path) => path.replace(/\/.*/, "")));

    expect([...tops].filter((top) => !top.endsWith(".dist-info"))).toEqual(["astrocyte_client"]);
    expect(paths).toContain("astrocyte_client/py.typed");
    expect(paths).toContain("astrocyte_client/gen/plugin/v1/embedder_pb2.pyi");
  });

  test.for(["sync", "asyncio"])("passes the scenario with the %s client", async (client) => {
    const server = await startScenarioServer();
    onTestFinished(() => server.stop());

    const program = join(TESTS, "scenario", `${client}_scenario.py`);
    // With -E, no PYTHONPATH finds the source and no PYTHONOPTIMIZE turns the assertions off.
    const { stdout } = await run(python, ["-E", program], { cwd: folder, env: server.env });

    expect(stdout).toBe("passed\n");
  });

  test("serves a plugin over mTLS, only to a host with a certificate", async () => {
    const authority = await makeAuthority("Plugin CA");
    const { cert, key } = await makeServerCertificate(authority);
    const files = Object.entries({ cert, key, ca: authority.cert }).map(([name, text]) => {
      writeFileSync(join(folder, name), text);
      return join(folder, name);
    });
    const program = join(TESTS, "length_plugin.py");
    const plugin = await spawnPythonPlugin(python, [program, "127.0.0.1:0", ...files]);
    onTestFinished(async () => {
      await plugin.stop();
    });

    async function rerank(host?: Issued): Promise<number[]> {
      const baseUrl = `https://${plugin.address}`;
      const sessionManager = new Http2SessionManager(baseUrl, {}, { ca: authority.cert, ...host });
      const transport = createGrpcTransport({ baseUrl, sessionManager });
      try {
        return (await createClient(RerankerService, transport).rerank({ texts: ["abc"] })).scores;
      } finally {
        sessionManager.abort();
      }
    }

    const host = await makeClientCertificate(authority, "spiffe://astrocyte.local/host");
    expect(await rerank(host)).toEqual([3]);
    await expect(rerank()).rejects.toThrow();
  });
});
