import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { create } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { encodeEnvelope } from "@connectrpc/connect/protocol";
import { errorFromJson } from "@connectrpc/connect/protocol-connect";
import { describe, expect, onTestFinished, test } from "vitest";
import { ErrorDetailSchema, ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import { RecallResponseSchema } from "../../gen/astrocyte/v1/memory_service_pb.js";
import { StartupError } from "../../src/errors/startup-error.js";
import { LIMITS } from "../../src/memory/limits.js";
import { createStall, post, startScriptedServer } from "./scripted-server.js";

const BODY = '{"bank_id":"b","content":"café"}';
const PREFACE = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";
const OVERSIZE = 2 * LIMITS.requestBytes;
const RETAIN = "POST /astrocyte.v1.MemoryService/Retain";
const JSON_TYPE = "Content-Type: application/json";

async function errorOf(response: Response): Promise<object> {
  const error = errorFromJson(JSON.parse(await response.text()), {}, new ConnectError("no error"));
  return {
    code: error.code,
    message: error.rawMessage,
    ...error.findDetails(ErrorDetailSchema)[0],
  };
}

async function open(url: string): Promise<Socket> {
  const socket = connect({ host: "127.0.0.1", port: Number(new URL(url).port), noDelay: true });
  onTestFinished(() => void socket.destroy());
  await once(socket, "connect");
  return socket;
}

describe("JSON over plain HTTP", () => {
  test("replies show empty and false values", async () => {
    const server = await startScriptedServer();
    const response = await post(server.url, "Retain", BODY);
    expect(await response.json()).toMatchObject({
      stored: true,
      memoryId: "m1",
      deduplicated: false,
      degraded: [],
    });
  });

  test.each([
    ["UTF-8 with a BOM", Buffer.from(`\ufeff${BODY}`), "utf-8"],
    ["UTF-16LE with a BOM", Buffer.from(`\ufeff${BODY}`, "utf16le"), "utf-16"],
    ["UTF-16BE", Buffer.from(BODY, "utf16le").swap16(), '"UTF-16BE"'],
  ])("reads %s", async (_, body, charset) => {
    const server = await startScriptedServer();
    await post(server.url, "Retain", body, {
      "content-type": `application/json; charset=${charset}`,
    });
    expect(server.retained).toMatchObject([{ content: "café" }]);
  });

  test.each([
    ["cut-off JSON", '{"content":', {}, "not valid JSON"],
    ["an empty body", "", {}, "is empty"],
    ["Latin-1", Buffer.from(BODY, "latin1"), {}, "not valid UTF-8"],
    ["cut-off gzip", gzipSync(BODY).subarray(0, 20), { "content-encoding": "gzip" }, "gzip"],
    ["false Brotli", BODY, { "content-encoding": "br" }, "not valid br"],
    ["false protobuf", BODY, { "content-type": "application/proto" }, "RetainRequest"],
  ])("refuses %s as malformed", async (_, body, headers, message) => {
    const server = await startScriptedServer();
    expect(await errorOf(await post(server.url, "Retain", body, headers))).toMatchObject({
      code: Code.InvalidArgument,
      reason: ErrorReason.MALFORMED_REQUEST,
      message: expect.stringContaining(message),
    });
  });

  test("refuses a gigabyte packed into a megabyte", async () => {
    const server = await startScriptedServer();
    const member = gzipSync(Buffer.alloc(1024 * 1024, " "));
    const bomb = Buffer.concat(Array.from({ length: 1024 }, () => member));
    const response = await post(server.url, "Retain", bomb, { "content-encoding": "gzip" });
    expect(await errorOf(response)).toMatchObject({ reason: ErrorReason.REQUEST_TOO_LARGE });
  });

  test("compresses large replies only", async () => {
    const server = await startScriptedServer({
      recall: async ({ maxTokens }) =>
        create(RecallResponseSchema, { context: "a".repeat(maxTokens) }),
    });
    const encodingAt = async (size: number): Promise<string | null> => {
      const response = await post(server.url, "Recall", `{"max_tokens":${size}}`);
      await response.json();
      return response.headers.get("content-encoding");
    };
    expect(await encodingAt(5000)).toBeNull();
    expect(await encodingAt(500_000)).toBe("gzip");
  });

  test.each(["two words", "x".repeat(500), 'a"b'])("replaces an odd request id", async (id) => {
    const server = await startScriptedServer();
    const response = await post(server.url, "Retain", BODY, { "x-request-id": id });
    expect(response.headers.get("x-request-id")).toMatch(/^[\da-f-]{36}$/);
  });

  test("explains a wrong path, method or content type", async () => {
    const { url } = await startScriptedServer();
    const form = { "content-type": "application/x-www-form-urlencoded" };
    const cases = [
      [await post(url, "Retian", BODY), 404, "/Recall"],
      [await fetch(`${url}/astrocyte.v1.MemoryService/Retain`), 405, "POST"],
      [await post(url, "Retain", BODY, form), 415, "application/json"],
    ] as const;
    for (const [response, status, hint] of cases) {
      expect(response.status).toBe(status);
      expect(response.headers.has("x-request-id")).toBe(true);
      expect(await response.text()).toContain(hint);
    }
  });
});

describe("length-prefixed bodies", () => {
  const message = encodeEnvelope(0, Buffer.from([0x0a, 1, 0x62]));

  test.each([
    ["no message", new Uint8Array()],
    ["half a message", message.subarray(0, 6)],
    ["two messages", Buffer.concat([message, message])],
    ["compression that no header names", encodeEnvelope(1, gzipSync(""))],
    ["unknown flags", encodeEnvelope(4, new Uint8Array())],
  ])("%s is an invalid argument", async (_, body) => {
    const server = await startScriptedServer();
    const headers = { "content-type": "application/grpc-web" };
    const response = await post(server.url, "Retain", body, headers);
    expect(await response.text()).toContain(`grpc-status: ${Code.InvalidArgument}\r\n`);
    expect(server.retained).toEqual([]);
  });
});

describe("the port", () => {
  test("outlives connections that break off or talk nonsense", async () => {
    const server = await startScriptedServer();
    const partial = `${RETAIN} HTTP/1.1\r\nHost: localhost\r\n${JSON_TYPE}\r\nContent-Length: 99\r\n\r\n{}`;
    for (const start of ["", "PRI * H", PREFACE, `${PREFACE}nonsense!`, "\x16\x03\x01", partial]) {
      const socket = await open(server.url);
      socket.on("error", () => socket.destroy()).write(start);
      expect((await fetch(`${server.url}/healthz`)).status).toBe(200);
      socket.resetAndDestroy();
    }
    expect((await post(server.url, "Retain", BODY)).status).toBe(200);
    expect(server.retained).toHaveLength(1);
    expect(server.logs).toEqual([]);
  });

  test.each([
    ["no Host", "HTTP/1.0", 400],
    ["a malformed Host", "HTTP/1.0\r\nHost: localhost b[", 400],
    [
      "an offer to upgrade",
      "HTTP/1.1\r\nHost: localhost\r\nConnection: Upgrade, close\r\nUpgrade: h2c",
      200,
    ],
  ])("answers a request with %s", async (_, head, status) => {
    const server = await startScriptedServer();
    const socket = await open(server.url);
    socket.write(`${RETAIN} ${head}\r\n${JSON_TYPE}\r\nContent-Length: 2\r\n\r\n{}`);
    expect(await text(socket)).toContain(`HTTP/1.1 ${status}`);
  });

  test.each([
    ["declared", `Content-Length: ${OVERSIZE}\r\n\r\n`, ""],
    ["chunked", `Transfer-Encoding: chunked\r\n\r\n${OVERSIZE.toString(16)}\r\n`, "\r\n0\r\n\r\n"],
  ])(
    "discards the rest of an oversized %s body, and serves the next request",
    async (_, head, tail) => {
      const server = await startScriptedServer();
      const socket = await open(server.url);
      socket.write(
        `${RETAIN} HTTP/1.1\r\nHost: localhost\r\n${JSON_TYPE}\r\n${head}${" ".repeat(OVERSIZE)}${tail}`,
      );
      socket.write("GET /healthz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n");
      expect(await text(socket)).toMatch(/resource_exhausted.*SERVING/s);
    },
  );

  test("applies the deadline to a body that never arrives", async () => {
    const server = await startScriptedServer();
    const socket = await open(server.url);
    const headers = `Host: localhost\r\n${JSON_TYPE}\r\nConnect-Timeout-Ms: 20\r\nContent-Length: 9`;
    socket.write(`${RETAIN} HTTP/1.1\r\n${headers}\r\n\r\n`);
    expect(String(await once(socket, "data"))).toContain("HTTP/1.1 504");
  });

  test("aborts the use case when an HTTP/1.1 client closes its connection", async () => {
    const stall = createStall();
    const server = await startScriptedServer({ retain: stall.useCase });
    const socket = await open(server.url);
    socket.write(
      `${RETAIN} HTTP/1.1\r\nHost: localhost\r\n${JSON_TYPE}\r\nContent-Length: 2\r\n\r\n{}`,
    );
    const signal = await stall.signal;
    socket.destroy();
    await once(signal, "abort");
  });

  test("says so when it is already in use", async () => {
    const port = Number(new URL((await startScriptedServer()).url).port);
    const second = startScriptedServer({}, { port });
    await expect(second).rejects.toThrow(StartupError);
    await expect(second).rejects.toThrow(`127.0.0.1:${port}: the port is in use`);
  });
});
