import { expect, onTestFinished, test, vi } from "vitest";
import { parseConfig } from "../../../src/config/schema.js";
import { createProbeRoutes } from "../../../src/server/probes/probe-routes.js";
import { createReadiness } from "../../../src/server/probes/readiness.js";
import { createLogger } from "../../../src/telemetry/logger.js";
import { createFault } from "../../support/faults.js";
import { startTestService } from "../../support/service.js";
import { createStall, post, startScriptedServer } from "../scripted-server.js";

const CAUSE = "postgresql://ada:hunter2@db.internal refused";

async function get(url: string, path: string) {
  const response = await fetch(url + path);
  return { status: response.status, body: await response.json() };
}

async function startWithFaults(config: Record<string, unknown> = {}) {
  const faults = { vectors: createFault(), graph: createFault(), ledger: createFault() };
  const service = await startTestService({
    config,
    adaptProviders: (providers) => ({
      ...providers,
      vectors: faults.vectors.wrap(providers.vectors, "prepare", "upsert"),
      graph: faults.graph.wrap(providers.graph, "prepare"),
      ledger: faults.ledger.wrap(providers.ledger, "read"),
    }),
  });
  onTestFinished(() => service.close());
  return { ...service, faults };
}

test("a dead store is named and writes go on, while a dead ledger is a 503", async () => {
  const { url, client, faults, logs } = await startWithFaults();
  expect(await get(url, "/health")).toEqual({
    status: 200,
    body: {
      healthy: true,
      message: "healthy",
      latency_ms: expect.any(Number),
      last_check_at: expect.stringMatching(/^\d{4}-.*Z$/),
      degraded: [],
    },
  });

  faults.vectors.fail(CAUSE);
  expect(await get(url, "/health")).toMatchObject({
    status: 200,
    body: { healthy: true, message: "degraded: vector_store", degraded: ["vector_store"] },
  });
  expect((await get(url, "/healthz")).status).toBe(200);
  expect((await client.retain({ bankId: "b", content: "Ada moved." })).stored).toBe(true);

  faults.ledger.fail(CAUSE);
  expect(await get(url, "/health")).toEqual({
    status: 503,
    body: { healthy: false, detail: "Health check failed (unavailable: ledger)." },
  });
  expect((await get(url, "/healthz")).status).toBe(503);
  for (const path of ["/live", "/health/live"]) {
    expect(await get(url, path)).toEqual({ status: 200, body: { status: "ok" } });
  }
  expect(logs.filter((line) => line.includes("A health check failed"))).toHaveLength(2);

  faults.ledger.heal();
  faults.vectors.heal();
  expect((await get(url, "/health")).body.message).toBe("healthy");
});

test("a store in health_requires takes the server out of service, and no other does", async () => {
  const observability = { health_requires: ["vector_store"] };
  const { url, faults } = await startWithFaults({ observability });
  faults.graph.fail();
  expect((await get(url, "/health")).body.degraded).toEqual(["graph_store"]);
  faults.vectors.fail();
  expect((await get(url, "/health")).status).toBe(503);
  expect((await get(url, "/healthz")).status).toBe(503);
});

test("health_requires is refused in the engine tier, which has no stores", () => {
  const observability = { health_requires: ["vector_store"] };
  expect(() => parseConfig({ provider_tier: "engine", provider: "plugin", observability })).toThrow(
    "health_requires names stores",
  );
});

function createHungReadiness(isRequired: boolean) {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const check = vi.fn(() => new Promise(() => undefined));
  const readiness = createReadiness({
    checks: [{ name: "store", isRequired, check }],
    draining: new AbortController().signal,
    logger: createLogger({ level: "silent", format: "json" }),
  });
  return { readiness, check };
}

test("a required check that hangs fails within 8 seconds, and overlapping probes share it", async () => {
  const { readiness, check } = createHungReadiness(true);
  const health = new Map(createProbeRoutes({ readiness, sourceStates: () => [], now: Date.now }));
  const response = { statusCode: 0, setHeader() {}, end: vi.fn() };
  void health.get("/health")?.serve(undefined, response);
  const isServing = readiness.isServing();
  await vi.advanceTimersByTimeAsync(7999);
  expect(response.statusCode).toBe(503);
  expect(response.end).toHaveBeenCalledWith(expect.stringContaining("Health check timed out"));
  expect(await isServing).toBe(false);
  expect(check).toHaveBeenCalledOnce();
});

test("an optional check that hangs only degrades, and gRPC health does not wait for it", async () => {
  const { readiness } = createHungReadiness(false);
  const failures = readiness.findFailures();
  expect(await readiness.isServing()).toBe(true);
  await vi.advanceTimersByTimeAsync(2000);
  expect(await failures).toMatchObject([{ name: "store", isRequired: false }]);
});

test("a draining server is alive and not ready", async () => {
  const stall = createStall();
  const server = await startScriptedServer({ recall: stall.useCase });
  const caller = new AbortController();
  const call = fetch(`${server.url}/astrocyte.v1.MemoryService/Recall`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: "{}",
    signal: caller.signal,
  }).catch(() => undefined);
  await stall.signal;
  const closed = server.close();
  expect(await get(server.url, "/health")).toEqual({
    status: 503,
    body: { healthy: false, detail: "The server is shutting down." },
  });
  expect((await get(server.url, "/live")).status).toBe(200);
  caller.abort();
  await Promise.all([call, closed]);
});

test("probes answer a client that is over its rate limit", async () => {
  const guards = { ...parseConfig({}).deployment, rate_limit_per_second: 1 };
  const { url } = await startScriptedServer({}, { guards, now: () => 0 });
  await post(url, "Retain", "{}");
  expect((await post(url, "Retain", "{}")).status).toBe(429);
  for (const path of ["/live", "/health/live", "/health", "/health/ingest"]) {
    expect((await get(url, path)).status).toBe(200);
  }
});

const POLL = { id: "issues", type: "poll", healthy: true, message: "Polled" };

test.each([
  [[], "ok", true, "no ingest sources configured"],
  [[POLL], "ok", true, "all ingest sources healthy"],
  [[POLL, { ...POLL, id: "mail", healthy: false }], "degraded", false, "unhealthy sources: mail"],
])("/health/ingest sums up %j", async (sources, status, healthy, message) => {
  const { url } = await startScriptedServer({}, { sourceStates: () => sources });
  expect(await get(url, "/health/ingest")).toEqual({
    status: 200,
    body: { status, aggregate: { healthy, message }, sources },
  });
});
