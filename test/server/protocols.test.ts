import { randomBytes } from "node:crypto";
import { create } from "@bufbuild/protobuf";
import { Code, ConnectError, createClient } from "@connectrpc/connect";

import { describe, expect, test, vi } from "vitest";
import { ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import {
  MemoryService,
  StreamReflectResponseSchema,
} from "../../gen/astrocyte/v1/memory_service_pb.js";
import { invalidField, unavailable } from "../../src/errors/service-error.js";
import { LIMITS } from "../../src/memory/limits.js";
import { COMPRESSIONS } from "../../src/server/request/compression.js";
import {
  collect,
  createGate,
  createStall,
  failureOf,
  startScriptedServer,
  TRANSPORTS,
} from "./scripted-server.js";

const [gzip, brotli] = COMPRESSIONS;
const DELTA = create(StreamReflectResponseSchema, { event: { case: "delta", value: "Mondays" } });

describe.each(TRANSPORTS)("%s", (_name, createTransport) => {
  const clientOf = (baseUrl: string, options = {}) =>
    createClient(MemoryService, createTransport({ baseUrl, ...options }));

  test("passes a call to its use case and echoes the request id", async () => {
    const server = await startScriptedServer();
    const onHeader = vi.fn((header: Headers) => header.get("x-request-id"));
    const reply = await clientOf(server.url).retain(
      { bankId: "b", content: "窯 🔥", metadata: { a: [1, { b: null }] }, importance: 0 },
      { headers: { "x-request-id": "trace-1" }, onHeader },
    );
    expect(reply.memoryId).toBe("m1");
    expect(server.retained).toMatchObject([
      { content: "窯 🔥", metadata: { a: [1, { b: null }] }, importance: 0 },
    ]);
    expect(onHeader).toHaveReturnedWith("trace-1");
  });

  test("sends each message of a stream as it is made", async () => {
    const heard = createGate();
    const server = await startScriptedServer({
      async *streamReflect() {
        yield DELTA;
        await heard.opened;
        yield DELTA;
      },
    });
    let count = 0;
    for await (const _ of clientOf(server.url).streamReflect({})) {
      heard.open();
      count++;
    }
    expect(count).toBe(2);
  });

  test("sends a service error with its reason, field and request id", async () => {
    const server = await startScriptedServer({
      recall: () => Promise.reject(invalidField("tags[2]", "is odd: é\n\ud83d")),
    });
    const { error, detail } = await failureOf(clientOf(server.url).recall({}));
    expect(error).toMatchObject({
      code: Code.InvalidArgument,
      rawMessage: "tags[2] is odd: é\n\ufffd",
    });
    expect(detail).toMatchObject({ reason: ErrorReason.INVALID_FIELD, field: "tags[2]" });
    expect(detail?.requestId).toBe(error.metadata.get("x-request-id"));
  });

  test.each([
    new Error("secret"),
    new ConnectError("secret", Code.Unauthenticated, { "x-leak": "secret" }),
    new DOMException("secret", "TimeoutError"),
  ])("logs a provider's $name and sends a bare internal error", async (thrown) => {
    const server = await startScriptedServer({
      recall: () => Promise.reject(thrown),
      async *streamReflect() {
        yield DELTA;
        throw thrown;
      },
    });
    const client = clientOf(server.url);
    for (const call of [() => client.recall({}), () => collect(client.streamReflect({}))]) {
      const { error, detail } = await failureOf(call());
      expect(error).toMatchObject({ code: Code.Internal, rawMessage: "internal error" });
      expect(error.metadata.has("x-leak")).toBe(false);
      expect(server.logs.at(-1)).toContain("secret");
      expect(server.logs.at(-1)).toContain(detail?.requestId);
    }
  });

  test("logs why a dependency is down and tells the caller when to retry", async () => {
    const server = await startScriptedServer({
      recall: () => Promise.reject(unavailable("the ledger", new Error("disk full"))),
    });
    const { error, detail } = await failureOf(clientOf(server.url).recall({}));
    expect(error).toMatchObject({
      code: Code.Unavailable,
      rawMessage: "the ledger is unavailable",
    });
    expect(detail?.retryDelay?.seconds).toBe(1n);
    expect(server.logs.join()).toContain("disk full");
  });

  test("aborts the use case at the deadline, though the client waits on", async () => {
    const stall = createStall();
    const server = await startScriptedServer({ recall: stall.useCase });
    const headers = { "grpc-timeout": "300m", "connect-timeout-ms": "300" };
    const { error, detail } = await failureOf(clientOf(server.url).recall({}, { headers }));
    expect(error.code).toBe(Code.DeadlineExceeded);
    expect(detail?.reason).toBe(ErrorReason.DEADLINE_EXCEEDED);
    expect((await stall.signal).aborted).toBe(true);
    expect(server.logs).toEqual([]);
  });

  test("does not take a deadline years away for one that has passed", async () => {
    const server = await startScriptedServer();
    const onWarning = vi.fn();
    process.once("warning", onWarning);
    const headers = { "grpc-timeout": "99999H", "connect-timeout-ms": "9999999999" };
    await clientOf(server.url).retain({}, { headers });
    process.off("warning", onWarning);
    expect(onWarning).not.toHaveBeenCalled();
  });

  test.each(["unary", "streaming"])("aborts a %s use case when the caller leaves", async (kind) => {
    const stall = createStall();
    const server = await startScriptedServer({
      recall: stall.useCase,
      async *streamReflect(request, call) {
        yield DELTA;
        await stall.useCase(request, call);
      },
    });
    const client = clientOf(server.url);
    const caller = new AbortController();
    const options = { signal: caller.signal };
    const failure = failureOf(
      kind === "unary" ? client.recall({}, options) : collect(client.streamReflect({}, options)),
    );
    const signal = await stall.signal;
    expect(signal.aborted).toBe(false);
    caller.abort();
    await failure;
    await expect.poll(() => signal.aborted, { timeout: 30_000 }).toBe(true);
    expect(server.logs).toEqual([]);
  });

  test.each([
    ["plain", undefined],
    ["gzip", gzip],
    ["Brotli", brotli],
  ])("holds a %s request to the size limit, and stays usable", async (_, sendCompression) => {
    const server = await startScriptedServer();
    const client = clientOf(server.url, { sendCompression });
    const { error, detail } = await failureOf(
      client.retain({ content: "a".repeat(LIMITS.requestBytes + 1) }),
    );
    expect(error.code).toBe(Code.ResourceExhausted);
    expect(detail?.reason).toBe(ErrorReason.REQUEST_TOO_LARGE);
    const content = randomBytes(100_000).toString("hex");
    await client.retain({ content });
    expect(server.retained).toMatchObject([{ content }]);
  });
});
