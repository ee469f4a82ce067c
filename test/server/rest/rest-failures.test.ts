import { afterEach, expect, test, vi } from "vitest";
import { notConfigured, unavailable } from "../../../src/errors/service-error.js";
import { createDrain } from "../../../src/server/drain.js";
import { createAdmission } from "../../../src/server/guards/admission.js";
import { createOriginGuard } from "../../../src/server/guards/origin-guard.js";
import { createJsonRoute, type JsonRouteOptions } from "../../../src/server/json/json-route.js";
import { type Listener, listen } from "../../../src/server/listener.js";
import { createRouter } from "../../../src/server/routes.js";
import { ANONYMOUS } from "../../../src/spi/caller.js";
import { createLogger } from "../../../src/telemetry/logger.js";
import { eventually } from "../../support/eventually.js";
import { callRest } from "./rest-client.js";

let listener: Listener;

afterEach(() => listener.close());

/** A server whose one route, `/v1/{name}`, answers as the test says. */
async function serve(answer: JsonRouteOptions["answer"], limits = {}) {
  const logs: string[] = [];
  const destination = { write: (line: string) => void logs.push(line) };
  const logger = createLogger({ level: "info", format: "json", destination });
  const [host, now, drain] = ["127.0.0.1", () => 0, createDrain()] as const;
  const admit = createAdmission({
    authenticator: { isRequired: false, authenticate: async () => ANONYMOUS },
    limits: { rate_limit_per_second: 0, max_concurrent_calls: 10, ...limits },
    now,
  });
  const options = { name: "Scripted", methods: ["POST"], answer };
  const routes = new Map([["/v1/{name}", createJsonRoute({ admit, drain, logger }, options)]]);
  const origins = createOriginGuard({ host, allowed_hosts: [], cors_origins: [] }, false);
  const handle = createRouter({ routes, origins, listeners: [], logger });
  listener = await listen({ host, port: 0, tls: undefined, handle, now, logger });
  const post = (path = "/v1/recall", signal?: AbortSignal) =>
    fetch(listener.url + path, { method: "POST", signal });
  return { drain, logs, post, recall: () => callRest(listener.url, "recall", {}) };
}

test("a path's parameter is one decoded segment", async () => {
  const { post } = await serve(async ({ parameters }) => ({ body: parameters }));
  expect(await (await post("/v1/a%2Fb?c")).json()).toEqual({ name: "a/b" });
  expect(await (await post("/v1/%zz")).json()).toEqual({ name: "%zz" });
  expect((await post("/v1/a/b")).status).toBe(404);
});

test.each([
  [501, notConfigured("the engine cannot reflect")],
  [503, unavailable("the ledger")],
])("%i is as the document says", async (status, error) => {
  const { recall } = await serve(() => Promise.reject(error));
  expect(await recall()).toMatchObject({ status, body: { detail: error.message } });
});

test("the cause of a fault is logged, and not sent", async () => {
  const { post, logs } = await serve(() => Promise.reject(new Error("a private cause")));
  const response = await post();
  expect(response.status).toBe(500);
  expect(await response.json()).toMatchObject({ code: "internal", detail: "internal error" });
  expect(logs.join()).toContain("a private cause");
});

test("a client past its rate gets 429", async () => {
  const { post, recall } = await serve(async () => ({ body: {} }), { rate_limit_per_second: 1 });
  expect((await post()).status).toBe(200);
  expect(await recall()).toMatchObject({ status: 429, body: { retry_after_seconds: 1 } });
});

test("load is shed, and a caller that leaves frees its place", async () => {
  const answer = vi.fn().mockReturnValueOnce(new Promise(() => undefined));
  const { post, recall } = await serve(answer.mockResolvedValue({ body: {} }), {
    max_concurrent_calls: 1,
  });
  const caller = new AbortController();
  const stuck = post("/v1/recall", caller.signal).catch(() => undefined);
  await eventually(() => answer.mock.calls).toHaveLength(1);
  expect(await recall()).toMatchObject({ status: 503, body: { reason: "OVERLOADED" } });
  caller.abort();
  await stuck;
  await eventually(async () => (await post()).status).toBe(200);
});

test("a shutdown refuses new calls, and lets a running one finish", async () => {
  let finish: ((reply: { body: object }) => void) | undefined;
  const { post, recall, drain } = await serve(() => new Promise((resolve) => (finish = resolve)));
  const running = post();
  await eventually(() => finish).toBeDefined();
  const drained = drain.run(60_000);
  expect(await recall()).toMatchObject({ status: 503, body: { reason: "SHUTTING_DOWN" } });
  finish?.({ body: {} });
  expect([(await running).status, await drained]).toEqual([200, true]);
});

test("a call that outlasts the grace is told so", async () => {
  const answer = vi.fn(() => new Promise<undefined>(() => undefined));
  const { recall, drain } = await serve(answer);
  const running = recall();
  await eventually(() => answer.mock.calls).toHaveLength(1);
  expect(await drain.run(0)).toBe(false);
  expect(await running).toMatchObject({ status: 503, body: { reason: "SHUTTING_DOWN" } });
});
