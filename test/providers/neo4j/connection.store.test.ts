import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { connect, createServer, type Server } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createServer as createTlsServer } from "node:tls";
import { inspect } from "node:util";
import { describe, expect, it, onTestFinished } from "vitest";
import { createConnection } from "../../../src/providers/neo4j/connection.js";
import { neo4jOptionsSchema } from "../../../src/providers/neo4j/options.js";
import { RejectedError } from "../../../src/spi/index-store.js";
import { freePort } from "../../support/servers/local-process.js";
import { sharedServer } from "../../support/servers/shared.js";
import { BANK, entry, openGraph, openStore, signal } from "./graph-fixture.js";

const server = sharedServer("neo4j");

async function listen(listener: Server): Promise<number> {
  const port = await freePort();
  await once(listener.listen(port, "127.0.0.1"), "listening");
  onTestFinished(() => void listener.close());
  return port;
}

/** Puts TLS, with a self-signed certificate, in front of a server that has none. */
async function addTls(target: URL): Promise<{ port: number; caFile: string }> {
  const folder = mkdtempSync(join(tmpdir(), "astrocyte-neo4j-tls-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const request =
    "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out ca.pem " +
    "-subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  execFileSync("openssl", request.split(" "), { cwd: folder, stdio: "ignore" });
  const caFile = join(folder, "ca.pem");
  const identity = { key: readFileSync(join(folder, "key.pem")), cert: readFileSync(caFile) };
  const proxy = createTlsServer(identity, (client) => {
    const upstream = connect(Number(target.port || 7687), target.hostname);
    client.on("error", () => upstream.destroy());
    upstream.on("error", () => client.destroy());
    client.pipe(upstream).pipe(client);
  });
  return { port: await listen(proxy), caFile };
}

describe.skipIf(server === undefined)("the connection to Neo4j", () => {
  it("names a wrong password as the cause, without showing it", async () => {
    // An unknown user, since failures would lock the real one out for the other tests.
    const store = openStore({ ...server, user: "stranger", password: "quince-jelly" });
    const error = await store.prepare(signal).catch((reason: unknown) => reason);
    expect(inspect(error)).toContain("check user and password");
    expect(inspect(error)).not.toContain("quince");
  });

  it("asks for a password when the server wants one", async () => {
    const store = openStore({ uri: server?.uri });
    await expect(store.prepare(signal)).rejects.toThrow("check user and password");
  });

  it("names a database that does not exist as the cause", async () => {
    const store = openStore({ ...server, database: "absent" });
    await expect(store.prepare(signal)).rejects.toThrow("has no such database");
  });

  it("reports a broken constraint without the values that the server quotes", async () => {
    const { store, namespace } = await openGraph(server);
    await store.upsert(BANK, [entry("m", ["quince"])], signal);
    const connection = createConnection(neo4jOptionsSchema.parse(server));
    onTestFinished(() => connection.close());
    const parameters = { twin: { namespace, bank: BANK, name: "quince" } };
    const write = connection.run({ text: "CREATE (:Entity $twin)", parameters }, signal);
    const error = await write.catch((reason: unknown) => reason);

    expect(error).toBeInstanceOf(RejectedError);
    expect(inspect(error)).not.toContain("quince");
  });

  it("stops waiting for a server that never answers when the signal aborts", async () => {
    const silent = createServer((socket) => onTestFinished(() => void socket.destroy()));
    const store = openStore({ uri: `bolt://127.0.0.1:${await listen(silent)}` });
    const caller = new AbortController();
    silent.on("connection", () => caller.abort(new Error("The caller left")));
    await expect(store.prepare(caller.signal)).rejects.toThrow("The caller left");
  });

  it.runIf(server?.uri.startsWith("bolt://"))("checks certificates as the uri says", async () => {
    const { port, caFile } = await addTls(new URL(server?.uri ?? ""));
    const prepare = (scheme: string, settings = {}) =>
      openStore({ ...server, uri: `${scheme}://127.0.0.1:${port}`, ...settings }).prepare(signal);

    await expect(prepare("bolt+s")).rejects.toThrow("has a certificate that is not trusted");
    await expect(prepare("bolt+s", { ca_file: caFile })).resolves.toBeTypeOf("string");
    await expect(prepare("bolt+ssc")).resolves.toBeTypeOf("string");
  });
});
