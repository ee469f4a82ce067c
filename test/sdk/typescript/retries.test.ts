import { once } from "node:events";
import { createServer, type ServerHttp2Session } from "node:http2";
import { setImmediate } from "node:timers/promises";
import type { HandlerContext, ServiceImpl } from "@connectrpc/connect";
import { connectNodeAdapter } from "@connectrpc/connect-node";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { MemoryService } from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { Code, type ConnectOptions, ErrorReason } from "../../../sdk/typescript/src/index.js";
import { listen } from "../../../sdk/typescript/src/plugin/listen.js";
import { eventually } from "../../support/eventually.js";
import { collect, connectForTest, errorOf, refusal, serveRoutes } from "./scripted-service.js";

const down = () => refusal(Code.Unavailable, ErrorReason.OVERLOADED, 1);
const limited = (delayMs: number) =>
  refusal(Code.ResourceExhausted, ErrorReason.RATE_LIMITED, delayMs);

async function clientOf(
  handlers: Partial<ServiceImpl<typeof MemoryService>>,
  options?: ConnectOptions,
) {
  const { address } = await serveRoutes((router) => router.service(MemoryService, handlers));
  return connectForTest(address, options);
}

async function hang(_request: unknown, { signal }: HandlerContext) {
  await once(signal, "abort");
  return {};
}

describe("the TypeScript client's retries", () => {
  it("send the same keys each time, new ones for a new call, and leave the request alone", async () => {
    const batchRetain = vi.fn().mockRejectedValueOnce(down()).mockResolvedValue({});
    const client = await clientOf({ batchRetain });
    const items = [{ content: "a" }, { content: "a" }, { content: "b", idempotencyKey: "mine" }];
    const request = structuredClone({ items });
    await client.batchRetain(request);
    await client.batchRetain(request);
    const [first, retry, second] = batchRetain.mock.calls.map(([sent]) =>
      sent.items.map((item: { idempotencyKey: string }) => item.idempotencyKey),
    );
    expect(retry).toEqual(first);
    expect(first).toEqual([expect.stringMatching(/./), expect.stringMatching(/./), "mine"]);
    expect(new Set([...first, ...second]).size).toBe(5);
    expect(request).toEqual({ items });
  });

  it("repeat a retain under its key when the connection breaks during the call", async () => {
    const keys: string[] = [];
    const routes = (isDoomed: boolean) => ({
      async retain({ idempotencyKey }: { idempotencyKey: string }, context: HandlerContext) {
        keys.push(idempotencyKey);
        return isDoomed ? hang(undefined, context) : { stored: true };
      },
    });
    const doomed = await serveRoutes((router) => router.service(MemoryService, routes(true)));
    const reply = connectForTest(doomed.address, { maxAttempts: 20 }).retain({ content: "a" });
    await eventually(() => keys.length).toBe(1);
    await doomed.stop();
    await serveRoutes((router) => router.service(MemoryService, routes(false)), doomed.address);
    expect((await reply).stored).toBe(true);
    expect(keys).toEqual([expect.stringMatching(/./), keys[0]]);
  });

  it("stop at maxAttempts, with the server's last error", async () => {
    const recall = vi.fn().mockRejectedValue(down());
    const client = await clientOf({ recall }, { maxAttempts: 2 });
    expect(await errorOf(client.recall())).toMatchObject({
      code: Code.Unavailable,
      reason: ErrorReason.OVERLOADED,
      field: "tags[2]",
      retryDelayMs: 1,
      requestId: "request-1",
    });
    expect(recall).toHaveBeenCalledTimes(2);
  });

  it("wait out a delay that fits the deadline, and report one that does not", async () => {
    const recall = vi.fn().mockRejectedValueOnce(limited(10)).mockRejectedValue(limited(3_600_000));
    const client = await clientOf({ recall });
    expect(await errorOf(client.recall())).toMatchObject({ retryDelayMs: 3_600_000 });
    expect(recall).toHaveBeenCalledTimes(2);
  });

  it("leave alone a call that is unsafe to repeat, and an error that waiting cannot help", async () => {
    const updateMemory = vi.fn().mockRejectedValue(down());
    const forget = vi.fn().mockRejectedValue(down());
    const recall = vi.fn().mockRejectedValue(refusal(Code.Internal, ErrorReason.INTERNAL));
    const client = await clientOf({ updateMemory, forget, recall });
    await Promise.all([client.updateMemory(), client.forget(), client.recall()].map(errorOf));
    expect([updateMemory, forget, recall].map(({ mock }) => mock.calls.length)).toEqual([1, 1, 1]);
  });

  it("repeat a stream only until its first message", async () => {
    let attempts = 0;
    const client = await clientOf({
      async *streamReflect() {
        attempts++;
        if (attempts > 1) {
          yield { event: { case: "delta", value: "Ghent" } };
        }
        throw down();
      },
    });
    const stream = client.streamReflect();
    expect((await stream.next()).value).toEqual({ event: { case: "delta", value: "Ghent" } });
    expect(await errorOf(collect(stream))).toMatchObject({ code: Code.Unavailable });
    expect(attempts).toBe(2);
  });

  it("carry on through a GOAWAY after every reply", async () => {
    const handle = connectNodeAdapter({
      routes: (router) => router.service(MemoryService, { recall: () => ({ context: "ok" }) }),
    });
    const sessions: ServerHttp2Session[] = [];
    const server = createServer(handle).on("session", (session) => sessions.push(session));
    onTestFinished(() => void server.close());
    const client = connectForTest(await listen(server, "127.0.0.1:0"));
    for (let call = 0; call < 30; call++) {
      expect((await client.recall()).context).toBe("ok");
      sessions.at(-1)?.close();
      // The next call starts at each stage of the old session's end in turn.
      for (let turn = 0; turn < call % 6; turn++) {
        await setImmediate();
      }
    }
    expect(sessions.length).toBeGreaterThan(1);
  });

  it("name the cause when nothing listens", async () => {
    const { address, stop } = await serveRoutes(() => {});
    await stop();
    expect(await errorOf(connectForTest(address, { maxAttempts: 1 }).recall())).toMatchObject({
      code: Code.Unavailable,
      reason: ErrorReason.UNSPECIFIED,
      message: expect.stringContaining("ECONNREFUSED"),
    });
  });
});

describe("a call of the TypeScript client", () => {
  it("has a deadline unless it asks for none", async () => {
    const client = await clientOf({
      recall: (_, { timeoutMs }) => ({ context: `${timeoutMs()}` }),
    });
    expect(Number((await client.recall()).context)).toBeLessThanOrEqual(60_000);
    expect((await client.recall({}, { timeoutMs: Infinity })).context).toBe("undefined");
  });

  it("ends at its deadline, even while it waits for a token", async () => {
    for (const token of ["secret", () => new Promise<string>(() => {})]) {
      const client = await clientOf({ recall: () => new Promise(() => {}) }, { token });
      const error = await errorOf(client.recall({}, { timeoutMs: 50 }));
      expect(error).toMatchObject({ code: Code.DeadlineExceeded });
    }
  });

  it("is canceled by its signal, and by closing the client", async () => {
    const recall = vi.fn(hang);
    const client = await clientOf({ recall });
    const controller = new AbortController();
    const signalled = errorOf(client.recall({}, { signal: controller.signal }));
    const running = errorOf(client.recall());
    await eventually(() => recall.mock.calls.length).toBe(2);
    controller.abort();
    expect(await signalled).toMatchObject({ code: Code.Canceled });
    client.close();
    expect(await running).toMatchObject({ code: Code.Canceled });
    expect(await errorOf(client.recall())).toMatchObject({ code: Code.Canceled });
    expect(recall).toHaveBeenCalledTimes(2);
  });

  it("is canceled on the server when its reader leaves the stream", async () => {
    let isCanceled = false;
    const client = await clientOf({
      async *streamReflect(request, context) {
        const canceled = hang(request, context);
        yield {};
        await canceled;
        isCanceled = true;
      },
    });
    for await (const _ of client.streamReflect({}, { timeoutMs: Infinity })) {
      break;
    }
    await eventually(() => isCanceled).toBe(true);
  });

  it("reads a reply past gRPC's usual 4 MiB, and refuses a request past the server's limit", async () => {
    const text = "a".repeat(11 * 1024 * 1024);
    const client = await clientOf({ recall: () => ({ context: text }) });
    expect((await client.recall()).context.length).toBe(text.length);
    const error = await errorOf(client.recall({ query: text }));
    expect(error).toMatchObject({ code: Code.ResourceExhausted });
  });
});
