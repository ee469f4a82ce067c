import { create } from "@bufbuild/protobuf";
import { createClient } from "@connectrpc/connect";
import { createAsyncIterable } from "@connectrpc/connect/protocol";
import { createGrpcTransport } from "@connectrpc/connect-node";
import { expect, test, vi } from "vitest";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import {
  MemoryService,
  StreamReflectResponseSchema,
} from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { ServerReflection } from "../../../gen/grpc/reflection/v1/reflection_pb.js";
import { Health } from "../../../gen/health/v1/health_pb.js";
import { createAuthenticator } from "../../../src/access/authentication/authenticator.js";
import { parseConfig } from "../../../src/config/schema.js";
import { createClientLimit } from "../../../src/server/guards/client-limit.js";
import {
  collect,
  createGate,
  failureOf,
  post,
  startScriptedServer,
  TRANSPORTS,
} from "../scripted-server.js";

const BEHIND_SIDECAR = parseConfig({
  deployment: { rate_limit_per_second: 0.5 },
  auth: { trusted_proxies: { addresses: ["127.0.0.1"] } },
});
const authenticator = createAuthenticator(BEHIND_SIDECAR, undefined);

test("authenticates before reading the body, and for reflection too", async () => {
  const { url } = await startScriptedServer({}, { authenticator });
  expect((await post(url, "Retain", "{not json")).status).toBe(401);
  const reflection = createClient(ServerReflection, createGrpcTransport({ baseUrl: url }));
  const replies = reflection.serverReflectionInfo(createAsyncIterable([{}]));
  expect((await failureOf(collect(replies))).detail?.reason).toBe(ErrorReason.UNAUTHENTICATED);
});

test("limits each principal apart, though all come from one address", async () => {
  let time = 0;
  const guards = BEHIND_SIDECAR.deployment;
  const { url } = await startScriptedServer({}, { authenticator, guards, now: () => time });
  const callAs = (name: string) =>
    post(url, "Retain", "{}", { "x-forwarded-client-cert": `DNS=${name}` });
  expect([(await callAs("")).status, (await callAs("")).status]).toEqual([401, 429]);
  expect([(await callAs("a")).status, (await callAs("b")).status]).toEqual([200, 200]);
  time = 500;
  const refused = await callAs("a");
  expect(refused.status).toBe(429);
  expect(refused.headers.get("retry-after")).toBe("2");
  expect(refused.headers.get("grpc-retry-pushback-ms")).toBe("1500");
  expect((await fetch(`${url}/healthz`)).status).toBe(200);
  time = 2000;
  expect((await callAs("a")).status).toBe(200);
});

test("makes room for new clients by forgetting old ones", () => {
  const charge = createClientLimit(1, () => 0);
  for (let client = 0; client < 20_000; client++) {
    charge(String(client));
  }
  expect(() => charge("19999")).toThrow("over its limit");
  expect(() => charge("0")).not.toThrow();
});

test.each(TRANSPORTS)(
  "%s is shed while a stream holds the last place",
  async (_, createTransport) => {
    const finish = createGate();
    const { url } = await startScriptedServer(
      {
        async *streamReflect() {
          yield create(StreamReflectResponseSchema);
          await finish.opened;
        },
      },
      { guards: parseConfig({ deployment: { max_concurrent_calls: 1 } }).deployment },
    );
    const transport = createTransport({ baseUrl: url });
    const client = createClient(MemoryService, transport);
    const leave = new AbortController();
    await client.streamReflect({}, { signal: leave.signal })[Symbol.asyncIterator]().next();

    const { error, detail } = await failureOf(client.retain({}));
    expect(detail?.reason).toBe(ErrorReason.OVERLOADED);
    expect(error.metadata.get("grpc-retry-pushback-ms")).toBe("1000");
    await createClient(Health, transport).check({});

    leave.abort();
    await vi.waitFor(() => client.retain({}), { timeout: 20_000 });
    finish.open();
    await collect(client.streamReflect({}));
    await failureOf(client.recall({}));
    await client.retain({});
  },
);
