import { once } from "node:events";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { JSONRPCMessageSchema } from "@modelcontextprotocol/sdk/types.js";
import { expect, onTestFinished, test } from "vitest";
import { createAuthenticator } from "../../../src/access/authentication/authenticator.js";
import { parseConfig } from "../../../src/config/schema.js";
import { openSqliteLedger } from "../../../src/ledger/sqlite/open-sqlite-ledger.js";
import { LIMITS } from "../../../src/memory/limits.js";
import { loadTlsCredentials } from "../../../src/server/tls/credentials.js";
import { createLogger } from "../../../src/telemetry/logger.js";
import { connectClient, toolCall } from "../../server/mcp/mcp-client.js";
import { createStall, startScriptedServer } from "../../server/scripted-server.js";
import {
  makeAuthority,
  makeClientCertificate,
  makeServerCertificate,
  writeTlsFiles,
} from "../../support/certificates.js";
import { eventually } from "../../support/eventually.js";
import { modelFolder } from "../../support/model.js";
import { makeFolder } from "../../support/service.js";
import { runCli } from "../run-cli.js";

const MAIN = fileURLToPath(new URL("../../../dist/src/cli/main.js", import.meta.url));
const logger = createLogger({ level: "silent", format: "text" });
const ASTROCYTE_MODEL_DIR = await modelFolder();

function scratch() {
  const folder = makeFolder();
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

function connectStdio(args: string[], env: Record<string, string>, cwd = "/") {
  const command = process.execPath;
  return connectClient(
    new StdioClientTransport({ command, args: [MAIN, "mcp", ...args], env, cwd, stderr: "ignore" }),
  );
}

test("at debug level every line of output is JSON-RPC, and piped calls end before it does", async () => {
  const [HOME, cwd] = [scratch(), scratch()];
  writeFileSync(join(cwd, "astrocyte.yaml"), "not: [read");
  const lines = [
    `\uFEFF${toolCall(1, "recall", { query: "roses" })}`,
    "",
    "{broken",
    "x".repeat(LIMITS.requestBytes + 1),
    toolCall(2, "retain", { content: "Prune the roses", tags: '["garden"]' }),
  ];
  const env = {
    HOME,
    ASTROCYTE_MODEL_DIR,
    ASTROCYTE_LOG_LEVEL: "debug",
    ASTROCYTE_DEPLOYMENT__SHUTDOWN_GRACE_SECONDS: "600",
  };
  const { code, stdout, stderr } = await runCli(["mcp"], { cwd, env, input: lines.join("\r\n") });
  expect(code, stderr).toBe(0);
  const replies = stdout.trimEnd().split("\n");
  const messages = replies.map((line) => JSONRPCMessageSchema.parse(JSON.parse(line)));
  const outcomes = messages.map((message) =>
    "error" in message ? message.error.code : message.id,
  );
  expect(outcomes.sort()).toEqual([-32600, -32700, 1, 2]);
  expect(stderr).toContain("DEBUG");
  expect(stderr).not.toContain("roses");
  expect(existsSync(join(HOME, ".astrocyte", "astrocyte.db"))).toBe(true);

  const { call } = await connectStdio([], env);
  expect(await call("recall", { query: "roses" })).toMatchObject({ hits: [{ tags: ["garden"] }] });
});

test("a held folder points to --url, and once it is free calls are made as mcp.principal", async () => {
  const HOME = scratch();
  mkdirSync(join(HOME, "team"));
  const settings = {
    mcp: { principal: "agent:desk" },
    access_control: { enabled: true, default_policy: "deny" },
    access_grants: [{ bank_id: "north", principal: "agent:desk", permissions: ["write"] }],
  };
  writeFileSync(join(HOME, "team", "settings.yaml"), JSON.stringify(settings));
  const holder = await openSqliteLedger(join(HOME, "team", ".astrocyte", "astrocyte.db"), logger);
  const args = ["--config", "~/team/settings.yaml"];
  const { call } = await connectStdio(args, { HOME, ASTROCYTE_MODEL_DIR });
  const content = "The gate is red";
  expect(await call("retain", { bank_id: "north", content })).toMatchObject({
    isError: true,
    message: expect.stringMatching(/Another process is using .*astrocyte mcp --url/),
  });
  await holder.close();
  expect(await call("retain", { bank_id: "north", content })).toMatchObject({ stored: true });
  expect(await call("retain", { bank_id: "south", content })).toMatchObject({
    code: "permission_denied",
  });
});

test("the handshake does not wait for the model's download", async () => {
  const mirror = createServer();
  await once(mirror.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void mirror.close());
  const requested = once(mirror, "request");
  const HF_ENDPOINT = `http://127.0.0.1:${mirror.address().port}`;
  const { client, call, toolNames } = await connectStdio([], { HOME: scratch(), HF_ENDPOINT });
  const [, download] = await requested;
  expect(await toolNames()).toContain("memory_recall");
  expect(download.destroyed).toBe(false);
  // Had the handshake waited out the start, this would be answered before the ping.
  const early = call("recall", { query: "x" }).catch(() => "ended");
  await client.ping();
  expect(await Promise.race([early, client.ping().then(() => "waiting")])).toBe("waiting");
});

test("--url has the server's tools, sends a certificate, cancels and outlives the server", async () => {
  const authority = await makeAuthority("ours");
  const files = writeTlsFiles(await makeServerCertificate(authority), authority.cert);
  const config = parseConfig({ tls: files, mcp: { expose_forget: true, default_bank_id: "ours" } });
  const stall = createStall();
  const server = await startScriptedServer(
    { recall: stall.useCase },
    {
      tls: await loadTlsCredentials(config.tls, logger),
      authenticator: createAuthenticator(config, undefined),
      mcp: config.mcp,
    },
  );
  const folder = scratch();
  const { cert, key } = await makeClientCertificate(authority, "spiffe://example.org/desk");
  writeFileSync(join(folder, "desk.crt"), cert);
  writeFileSync(join(folder, "desk.key"), key);
  const args = ["--url", server.url, "--ca", files.client_ca_file];
  await expect(connectStdio(args, {})).rejects.toThrow(/needs a client certificate.*--cert/);

  const credentials = { ASTROCYTE_CERT: "desk.crt", ASTROCYTE_KEY: "desk.key" };
  const { call, toolNames, errors } = await connectStdio(args, credentials, folder);
  expect(await toolNames()).toContain("memory_forget");
  await call("retain", { content: "Das Lager schließt" });
  expect(server.retained).toMatchObject([{ bankId: "ours", content: "Das Lager schließt" }]);
  const controller = new AbortController();
  const canceled = call("recall", { query: "x" }, controller.signal);
  const signal = await stall.signal;
  controller.abort();
  await expect(canceled).rejects.toThrow();
  await eventually(() => signal.aborted).toBe(true);
  await server.close();
  expect(await call("retain", { content: "x" })).toMatchObject({
    isError: true,
    code: "unavailable",
    message: expect.stringContaining(server.url),
  });
  expect(errors).toEqual([]);
});
