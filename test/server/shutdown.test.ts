import { once } from "node:events";
import { connect as connectHttp2 } from "node:http2";
import { connect } from "node:net";
import { create } from "@bufbuild/protobuf";
import { Code, createClient } from "@connectrpc/connect";
import { createWritableIterable } from "@connectrpc/connect/protocol";
import { createGrpcTransport } from "@connectrpc/connect-node";
import { describe, expect, test, vi } from "vitest";
import { ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import { MemoryService, RecallResponseSchema } from "../../gen/astrocyte/v1/memory_service_pb.js";
import { ServerReflection } from "../../gen/grpc/reflection/v1/reflection_pb.js";
import {
  Health,
  HealthCheckResponse_ServingStatus as Status,
} from "../../gen/health/v1/health_pb.js";
import {
  createGate,
  createStall,
  failureOf,
  startScriptedServer,
  TRANSPORTS,
} from "./scripted-server.js";

describe.each(TRANSPORTS)("%s", (_name, createTransport) => {
  test("a running call finishes, while probes and new calls hear of the shutdown", async () => {
    const entered = createGate();
    const finish = createGate();
    // Too large for the socket's buffers, so the reply is still being sent when the work is done.
    const context = "a".repeat(8_000_000);
    const server = await startScriptedServer({
      async recall() {
        entered.open();
        await finish.opened;
        return create(RecallResponseSchema, { context });
      },
    });
    const transport = createTransport({ baseUrl: server.url, acceptCompression: [] });
    const client = createClient(MemoryService, transport);
    const running = client.recall({});
    await entered.opened;
    const closed = server.close();

    expect((await createClient(Health, transport).check({})).status).toBe(Status.NOT_SERVING);
    expect((await fetch(`${server.url}/healthz`)).status).toBe(503);
    const { error, detail } = await failureOf(client.retain({}));
    expect(error.code).toBe(Code.Unavailable);
    expect(detail?.reason).toBe(ErrorReason.SHUTTING_DOWN);
    expect(server.retained).toEqual([]);

    finish.open();
    expect((await running).context).toHaveLength(context.length);
    await closed;
    await expect(fetch(`${server.url}/healthz`)).rejects.toThrow();
    expect(server.logs).toEqual([]);
  });

  test("a call that outlasts the grace period is aborted and told why", async () => {
    const stall = createStall();
    const server = await startScriptedServer({ recall: stall.useCase }, { shutdownGraceMs: 10 });
    const client = createClient(MemoryService, createTransport({ baseUrl: server.url }));
    const failure = failureOf(client.recall({}));
    const signal = await stall.signal;
    await server.close();
    expect(signal.aborted).toBe(true);
    expect((await failure).detail?.reason).toBe(ErrorReason.SHUTTING_DOWN);
    expect(server.logs.join()).toContain("shutdown_grace_seconds");
  });

  test("a client that was idle survives, and reconnects after a restart", async () => {
    const first = await startScriptedServer();
    const client = createClient(MemoryService, createTransport({ baseUrl: first.url }));
    await client.retain({});
    await first.close();
    const second = await startScriptedServer({}, { port: Number(new URL(first.url).port) });
    await client.retain({});
    expect(second.retained).toHaveLength(1);
  });
});

test("a use case that ignores its signal cannot hold the shutdown up", async () => {
  const entered = createGate();
  const recall = (): Promise<never> => new Promise(() => entered.open());
  const server = await startScriptedServer({ recall }, { shutdownGraceMs: 0 });
  const client = createClient(MemoryService, createGrpcTransport({ baseUrl: server.url }));
  const failure = failureOf(client.recall({}));
  await entered.opened;
  await server.close();
  expect((await failure).error.code).toBe(Code.Unavailable);
});

test("work is waited for even after its caller has left", async () => {
  const entered = createGate<AbortSignal>();
  const finish = createGate();
  const server = await startScriptedServer({
    async recall(_request, { signal }) {
      entered.open(signal);
      await finish.opened;
      return create(RecallResponseSchema);
    },
  });
  const client = createClient(MemoryService, createGrpcTransport({ baseUrl: server.url }));
  const caller = new AbortController();
  const failure = failureOf(client.recall({}, { signal: caller.signal }));
  const signal = await entered.opened;
  caller.abort();
  await Promise.all([failure, once(signal, "abort")]);
  const closed = server.close();
  expect((await fetch(`${server.url}/healthz`)).status).toBe(503);
  finish.open();
  await closed;
});

test("watchers, reflection streams and silent connections do not hold the shutdown up", async () => {
  const server = await startScriptedServer();
  const silent = connect({
    host: "127.0.0.1",
    port: Number(new URL(server.url).port),
    allowHalfOpen: true,
  });
  const transport = createGrpcTransport({ baseUrl: server.url });
  const updates = createClient(Health, transport).watch({})[Symbol.asyncIterator]();
  expect((await updates.next()).value.status).toBe(Status.SERVING);
  const questions = createWritableIterable<object>();
  const reflection = createClient(ServerReflection, transport).serverReflectionInfo(questions);
  await Promise.all([reflection[Symbol.asyncIterator]().next(), questions.write({})]);

  const closed = server.close();
  expect((await updates.next()).value.status).toBe(Status.NOT_SERVING);
  expect((await failureOf(updates.next())).detail?.reason).toBe(ErrorReason.SHUTTING_DOWN);
  await closed;
  silent.destroy();
});

test("an idle HTTP/2 connection is closed without the GOAWAY that can crash its client", async () => {
  const server = await startScriptedServer();
  const onGoaway = vi.fn();
  const session = connectHttp2(server.url).on("goaway", onGoaway);
  await once(session.request({ ":path": "/healthz" }).resume(), "end");
  await Promise.all([server.close(), once(session, "close")]);
  expect(onGoaway).not.toHaveBeenCalled();
});
