import { once } from "node:events";
import { connect } from "node:http2";
import { json } from "node:stream/consumers";
import { Code } from "@connectrpc/connect";
import { Agent, fetch as undiciFetch } from "undici";
import { expect, onTestFinished, test } from "vitest";
import { parseConfig } from "../../../src/config/schema.js";
import { LIMITS } from "../../../src/memory/limits.js";
import type { FinishedRequest } from "../../../src/server/request-report.js";
import {
  makeAuthority,
  makeClientCertificate,
  makeServerCertificate,
  writeTlsFiles,
} from "../../support/certificates.js";
import { eventually } from "../../support/eventually.js";
import { startTestService } from "../../support/service.js";
import { createStall, startScriptedServer } from "../scripted-server.js";
import { connectHttp, toolCall } from "./mcp-client.js";

const HEADERS = {
  "content-type": "application/json",
  accept: "application/json, text/event-stream",
};
const RETAIN = toolCall(1, "retain", { content: "The gate is red" });

function post(url: string, body: string, headers = {}, signal?: AbortSignal) {
  return fetch(`${url}/mcp`, { method: "POST", headers: { ...HEADERS, ...headers }, body, signal });
}

test("a certificate reaches only its own bank, and mcp.principal lends a caller nothing", async () => {
  const authority = await makeAuthority("ours");
  const principal = "spiffe://example.org/north";
  const permissions = ["read", "write"];
  const service = await startTestService({
    config: {
      tls: writeTlsFiles(await makeServerCertificate(authority), authority.cert),
      access_control: { enabled: true, default_policy: "deny" },
      access_grants: [
        { bank_id: "north", principal, permissions },
        { bank_id: "*", principal: "agent:mcp", permissions },
      ],
    },
  });
  onTestFinished(() => service.close());
  function connectWith(pair: { cert?: string; key?: string }) {
    const dispatcher = new Agent({ connect: { ca: authority.cert, ...pair } });
    onTestFinished(() => dispatcher.destroy());
    return connectHttp(service.url, {
      fetch: (url, init) => undiciFetch(url, { ...init, dispatcher }),
    });
  }
  const { cert, key } = await makeClientCertificate(authority, principal);
  const { call } = await connectWith({ cert, key });
  const content = "The gate is red";
  expect(await call("retain", { bank_id: "north", content })).toMatchObject({ stored: true });
  const denied = { isError: true, code: "permission_denied" };
  expect(await call("retain", { bank_id: "south", content })).toMatchObject(denied);
  expect(await call("recall", { bank_id: "south", query: "gate" })).toMatchObject(denied);
  expect(await call("reflect", { banks: ["north", "south"], query: "gate" })).toMatchObject(denied);
  await expect(connectWith({})).rejects.toThrow(/needs a client certificate/);
});

test("tools that are turned off are neither listed nor run", async () => {
  const { mcp } = parseConfig({ mcp: { expose_reflect: false } });
  const server = await startScriptedServer({}, { mcp });
  const { call, toolNames } = await connectHttp(server.url);
  expect(await toolNames()).toEqual(["memory_retain", "memory_recall", "memory_feedback"]);
  await expect(call("forget", { tags: ["a"] })).rejects.toThrow(/turned off/);
});

test("a replica that saw no handshake answers, over HTTP/2 too", async () => {
  const server = await startScriptedServer();
  const session = connect(server.url);
  onTestFinished(() => session.destroy());
  const headers = { ...HEADERS, ":method": "POST", ":path": "/mcp", "mcp-session-id": "other" };
  expect(await json(session.request(headers).end(RETAIN))).toMatchObject({ id: 1, result: {} });
  expect(server.retained).toMatchObject([{ bankId: "default", content: "The gate is red" }]);
});

test("a cancellation stops its client's call, and not another's of the same number", async () => {
  const stalls = { mine: createStall(), theirs: createStall() };
  const server = await startScriptedServer(
    { recall: stalls.mine.useCase, reflect: stalls.theirs.useCase },
    { shutdownGraceMs: 0 },
  );
  const mine = await connectHttp(server.url);
  const theirs = await connectHttp(server.url);
  const controller = new AbortController();
  const canceled = mine.call("recall", { query: "x" }, controller.signal);
  const signal = await stalls.mine.signal;
  const other = theirs.call("reflect", { query: "x" });
  const otherSignal = await stalls.theirs.signal;
  controller.abort();
  await expect(canceled).rejects.toThrow();
  await eventually(() => signal.aborted).toBe(true);
  expect(otherSignal.aborted).toBe(false);
  await Promise.all([expect(other).rejects.toThrow(/shutting down/), server.close()]);
});

test("hanging up stops the call", async () => {
  const stall = createStall();
  const server = await startScriptedServer({ retain: stall.useCase });
  const controller = new AbortController();
  const reply = post(server.url, RETAIN, {}, controller.signal);
  const aborted = once(await stall.signal, "abort");
  controller.abort();
  await Promise.all([expect(reply).rejects.toThrow(), aborted]);
});

test("an unexpected failure is logged, and the model is told only its request id", async () => {
  const finished: FinishedRequest[] = [];
  const server = await startScriptedServer(
    { recall: () => Promise.reject(new Error("disk 7")) },
    { requestListeners: [(request) => finished.push(request)] },
  );
  const { call } = await connectHttp(server.url);
  const result = await call("recall", { query: "x" });
  expect(result).toMatchObject({ isError: true, code: "internal", message: "internal error" });
  expect(server.logs.find((line) => line.includes("disk 7"))).toContain(result.request_id);
  await eventually(() =>
    finished.find(({ requestId }) => requestId === result.request_id),
  ).toMatchObject({ route: "/mcp", code: Code.Internal });
});

test.each([
  ["a foreign origin", RETAIN, { origin: "https://example.org" }, 403, "cors_origins"],
  ["a body past the limit", " ".repeat(LIMITS.requestBytes + 1), {}, 413, "larger than"],
  ["broken JSON", "{", {}, 400, "-32700"],
  ["JSON that is no message", "null", {}, 400, "JSON-RPC"],
  ["a batch", `[${RETAIN}]`, {}, 400, "batches"],
  ["a form's content type", RETAIN, { "content-type": "text/plain" }, 415, "Content-Type"],
])("%s is refused", async (_name, body, headers, status, cause) => {
  const server = await startScriptedServer();
  const response = await post(server.url, body, headers);
  expect([response.status, await response.text()]).toEqual([
    status,
    expect.stringContaining(cause),
  ]);
  expect(server.retained).toEqual([]);
});

test("a client's rate limit applies", async () => {
  const guards = parseConfig({ deployment: { rate_limit_per_second: 1 } }).deployment;
  const server = await startScriptedServer({}, { guards, now: () => 0 });
  expect((await post(server.url, RETAIN)).status).toBe(200);
  expect((await post(server.url, RETAIN)).status).toBe(429);
});
