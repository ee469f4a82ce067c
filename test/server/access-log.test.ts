import { once } from "node:events";
import { connect as connectHttp2 } from "node:http2";
import { connect } from "node:net";
import { createClient } from "@connectrpc/connect";
import { createGrpcTransport } from "@connectrpc/connect-node";
import { describe, expect, test } from "vitest";
import { MemoryService } from "../../gen/astrocyte/v1/memory_service_pb.js";
import { invalidField } from "../../src/errors/service-error.js";
import { createAccessLog } from "../../src/server/access-log.js";
import { createLogger } from "../../src/telemetry/logger.js";
import { eventually } from "../support/eventually.js";
import { collect, createStall, post, startScriptedServer, TRANSPORTS } from "./scripted-server.js";

const TRACE_ID = "4bf92f3577b34da6a3ce929d0e0e4736";
const RETAIN = "/astrocyte.v1.MemoryService/Retain";

async function startLogged(format: "text" | "json", script = {}, options = {}) {
  const lines: string[] = [];
  const destination = { write: (line: string) => void lines.push(line) };
  const logger = createLogger({ level: "info", format, destination });
  const requestListeners = [createAccessLog(logger, format)];
  const { url } = await startScriptedServer(script, { requestListeners, ...options });
  async function written(count: number) {
    await eventually(() => lines.length).toBe(count);
    return format === "json" ? lines.map((line) => JSON.parse(line)) : lines;
  }
  return { url, lines, written };
}

test.each(TRANSPORTS)("each call over %s gets one line, with its outcome", async (name, create) => {
  const { url, written } = await startLogged("json", {
    async *streamReflect() {
      yield {};
      throw invalidField("query", "is odd");
    },
  });
  const client = createClient(MemoryService, create({ baseUrl: url }));
  const headers = { "x-request-id": "mine-1", traceparent: `00-${TRACE_ID}-00f067aa0ba902b7-01` };
  await client.retain({ content: "A private thing" }, { headers });
  await written(1);
  await expect(collect(client.streamReflect({}))).rejects.toThrow();
  const [retained, reflected] = await written(2);
  expect(retained).toEqual({
    ts: expect.any(String),
    level: "INFO",
    logger: "astrocyte.access",
    msg: `POST ${RETAIN} 200`,
    event: "http_request",
    request_id: "mine-1",
    trace_id: TRACE_ID,
    method: "POST",
    path: RETAIN,
    status_code: 200,
    duration_ms: expect.any(Number),
    protocol: name.split(" ")[0]?.toLowerCase(),
    code: "OK",
    client: "127.0.0.1",
  });
  expect(reflected).toMatchObject({ code: "INVALID_ARGUMENT", reason: "INVALID_FIELD" });
});

test("requests that reach no handler are logged too", async () => {
  const { url, written } = await startLogged("json");
  await fetch(`${url}/live`);
  await fetch(`${url}/nowhere`);
  await fetch(url + RETAIN);
  await post(url, "Retain", "{}", { "content-type": "text/plain" });
  await post(url, "Retain", "{}", { "connect-timeout-ms": "soon" });
  await post(url, "Retain", "{}", { origin: "https://elsewhere.example" });
  expect((await written(6)).map((line) => [line.status_code, line.code])).toEqual([
    [200, undefined],
    [404, undefined],
    [405, "UNIMPLEMENTED"],
    [415, "INVALID_ARGUMENT"],
    [400, "INVALID_ARGUMENT"],
    [403, "PERMISSION_DENIED"],
  ]);
});

test.each(TRANSPORTS)("a caller that leaves over %s is logged as that", async (_, create) => {
  const stall = createStall();
  const { url, written } = await startLogged("json", { recall: stall.useCase });
  const caller = new AbortController();
  const client = createClient(MemoryService, create({ baseUrl: url }));
  const call = client.recall({}, { signal: caller.signal }).catch(() => undefined);
  await stall.signal;
  caller.abort();
  await call;
  expect(await written(1)).toMatchObject([{ status_code: 499, code: "CANCELLED" }]);
});

test("a text line has the id, method, path, status and duration", async () => {
  const { url, written } = await startLogged("text");
  await fetch(`${url}/live`, { headers: { "x-request-id": "mine-1" } });
  expect(await written(1)).toEqual([
    expect.stringMatching(/^\S+Z INFO mine-1 GET \/live 200 \d+\.\d\dms protocol="http" \S+\n$/),
  ]);
});

test("a listener that throws harms neither the reply nor the other listeners", async () => {
  const heard: string[] = [];
  const requestListeners = [() => JSON.parse("{"), ({ route }) => heard.push(route)];
  const { url } = await startScriptedServer({}, { requestListeners });
  await createClient(MemoryService, createGrpcTransport({ baseUrl: url })).retain({});
  await eventually(() => heard).toEqual([RETAIN]);
});

describe.each(["text", "json"] as const)("a %s line", (format) => {
  async function sendRaw(url: string, target: string, headers = "") {
    const socket = connect(Number(new URL(url).port), "127.0.0.1");
    const head = `GET ${target} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n${headers}\r\n`;
    socket.write(Buffer.from(head, "latin1"));
    await once(socket.resume(), "close");
  }

  test("cannot be forged through the path or the headers, and holds no secret of theirs", async () => {
    const { url, lines, written } = await startLogged(format);
    // Only HTTP/2 lets such bytes through.
    const session = connectHttp2(url);
    const path = '/a%0Ab"principal="admin"\u0085\u009b?token=hunter2';
    await once(session.request({ ":path": path }).resume(), "close");
    session.close();
    await written(1);
    await sendRaw(url, "http://ada:hunter2@localhost/b");
    await sendRaw(url, `/${"c".repeat(10_000)}`);
    await sendRaw(
      url,
      "/live",
      'X-Request-ID: x principal="admin"\r\ntraceparent: 00-"admin"\r\nAuthorization: Bearer hunter2\r\n',
    );
    await written(4);
    for (const line of lines) {
      expect(line).toMatch(/^[ -~]{1,700}\n$/);
      expect(line).not.toMatch(/hunter2|principal=|"admin|trace_id/);
    }
    expect(lines[0]).toContain("/a%0Ab%22principal%3D%22admin%22%85%9B");
  });

  test("cannot be forged through a principal", async () => {
    const principal = 'eve" code="OK\n2026 INFO\u2028\u0085\u001b[2J';
    const authenticator = { isRequired: true, authenticate: async () => ({ principal }) };
    const { url, lines, written } = await startLogged(format, {}, { authenticator });
    await post(url, "Retain", "{}");
    await written(1);
    expect(lines[0]).toMatch(/^[ -~]+\n$/);
    const quoted = /principal"?[=:]("(?:[^"\\]|\\.)*")/.exec(lines.join())?.[1];
    expect(JSON.parse(quoted ?? "")).toBe(principal);
  });
});

test.each([RETAIN, "/v1/retain"])(
  "a call to %s names its bank, and no other text",
  async (path) => {
    const { url, written } = await startLogged("json");
    for (const [index, bank_id] of ["notes", "A private thing"].entries()) {
      const body = JSON.stringify({ bank_id, content: "A private thing" });
      const headers = { "content-type": "application/json" };
      await (await fetch(`${url}${path}`, { method: "POST", headers, body })).text();
      await written(index + 1);
    }
    expect((await written(2)).map((line) => line.bank_id)).toEqual(["notes", undefined]);
  },
);
