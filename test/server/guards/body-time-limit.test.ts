import { once } from "node:events";
import { type ClientHttp2Stream, connect, constants } from "node:http2";
import { encodeEnvelope } from "@connectrpc/connect/protocol";
import { expect, it, onTestFinished, vi } from "vitest";
import { parseConfig } from "../../../src/config/schema.js";
import { BODY_TIMEOUT_MS } from "../../../src/server/guards/body-time-limit.js";
import { createStall, startScriptedServer } from "../scripted-server.js";

const RETAIN = "/astrocyte.v1.MemoryService/Retain";
const REFLECTION = "/grpc.reflection.v1.ServerReflection/ServerReflectionInfo";
const BODY = '{"bank_id":"b","content":"Ada left"}';
const ONE_PLACE = { guards: { ...parseConfig({}).deployment, max_concurrent_calls: 1 } };

/** Opens streams on one connection, with the server's timers held until `passTheLimit`. */
function connectTo(url: string) {
  const session = connect(url);
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => {
    vi.useRealTimers();
    session.destroy();
  });
  return (path: string, type = "application/json") =>
    session.request({ ":method": "POST", ":path": path, "content-type": type });
}

function passTheLimit(): void {
  vi.advanceTimersByTime(BODY_TIMEOUT_MS);
  vi.useRealTimers();
}

async function statusOf(stream: ClientHttp2Stream): Promise<number> {
  const [headers] = await once(stream.resume(), "response");
  return headers[":status"];
}

it.each([RETAIN, "/v1/retain"])("frees the place of a body that stalls at %s", async (path) => {
  const server = await startScriptedServer({}, ONE_PLACE);
  const open = connectTo(server.url);
  const stalled = open(path).resume();
  stalled.write('{"bank_id":"b","content":"The end of this request never comes"}');
  // By this reply the stalled call, which came first, has been let in.
  await statusOf(open("/v1/nothing").end());
  expect(await statusOf(open("/v1/retain").end(BODY))).toBe(503);

  passTheLimit();
  await once(stalled, "close");

  expect(stalled.rstCode).toBe(constants.NGHTTP2_CANCEL);
  expect(await statusOf(open("/v1/retain").end(BODY))).toBe(200);
  expect(server.retained).toMatchObject([{ content: "Ada left" }]);
});

it("lets a reply take longer", async () => {
  const stall = createStall();
  const open = connectTo((await startScriptedServer({ retain: stall.useCase })).url);
  const slow = open(RETAIN).end(BODY);
  const signal = await stall.signal;

  passTheLimit();

  expect(await statusOf(open("/v1/nothing").end())).toBe(404);
  expect([slow.closed, signal.aborted]).toEqual([false, false]);
  slow.close(constants.NGHTTP2_CANCEL);
});

it("lets a caller of reflection keep its stream open", async () => {
  const open = connectTo((await startScriptedServer()).url);
  const stream = open(REFLECTION, "application/grpc+json");
  const question = encodeEnvelope(0, new TextEncoder().encode('{"list_services":""}'));
  stream.write(question);
  await once(stream, "data");

  passTheLimit();
  stream.end(question);

  const [trailers] = await once(stream, "trailers");
  expect(trailers["grpc-status"]).toBe("0");
});
