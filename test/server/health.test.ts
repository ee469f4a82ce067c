import assert from "node:assert";
import { Code, createClient } from "@connectrpc/connect";
import { createGrpcTransport } from "@connectrpc/connect-node";
import { expect, test } from "vitest";
import {
  Health,
  HealthCheckResponse_ServingStatus as Status,
} from "../../gen/health/v1/health_pb.js";
import { failureOf, startScriptedServer } from "./scripted-server.js";

const MEMORY = "astrocyte.v1.MemoryService";
const ADMIN = "astrocyte.v1.AdminService";

test.each([
  ["passes", async () => true, Status.SERVING, 200],
  ["fails", () => Promise.reject(new Error("disk gone")), Status.NOT_SERVING, 503],
])("all probes agree when the check %s", async (_, check, status, httpStatus) => {
  const { url } = await startScriptedServer(
    {},
    { healthChecks: [{ name: "ledger", isRequired: true, check }] },
  );
  const health = createClient(Health, createGrpcTransport({ baseUrl: url }));
  expect(await health.check({})).toMatchObject({ status });
  expect(await health.check({ service: MEMORY })).toMatchObject({ status });
  expect(await health.check({ service: ADMIN })).toMatchObject({ status });
  expect((await health.list({})).statuses).toMatchObject({ "": { status }, [MEMORY]: { status } });
  expect((await fetch(`${url}/health`)).status).toBe(httpStatus);
  expect((await fetch(`${url}/healthz?probe=1`)).status).toBe(httpStatus);
  expect((await fetch(`${url}/healthz`, { method: "HEAD" })).status).toBe(httpStatus);
});

test("an unknown service is not found by Check, and unknown to Watch", async () => {
  const { url } = await startScriptedServer();
  const health = createClient(Health, createGrpcTransport({ baseUrl: url }));
  expect((await failureOf(health.check({ service: "other" }))).error.code).toBe(Code.NotFound);
  const updates = health.watch({ service: "other" })[Symbol.asyncIterator]();
  expect((await updates.next()).value.status).toBe(Status.SERVICE_UNKNOWN);
});

test("a watcher hears of a change", async () => {
  let isHealthy = true;
  const healthChecks = [{ name: "ledger", isRequired: true, check: async () => assert(isHealthy) }];
  const { url } = await startScriptedServer({}, { healthChecks });
  const health = createClient(Health, createGrpcTransport({ baseUrl: url }));
  const updates = health.watch({})[Symbol.asyncIterator]();
  expect((await updates.next()).value.status).toBe(Status.SERVING);
  isHealthy = false;
  expect((await updates.next()).value.status).toBe(Status.NOT_SERVING);
});
