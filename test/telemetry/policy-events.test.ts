import { afterAll, beforeAll, expect, test } from "vitest";
import { parseConfig } from "../../src/config/schema.js";
import { post, startScriptedServer } from "../server/scripted-server.js";
import { startTestService, type TestService } from "../support/service.js";

const TRACE_ID = "4bf92f3577b34da6a3ce929d0e0e4736";
const CONTENT = "Write to ada@example.org about the zeppelin";

let service: TestService;

beforeAll(async () => {
  const banks = {
    redacting: { barriers: { pii: { mode: "regex", action: "redact" } } },
    rejecting: { barriers: { pii: { mode: "regex", action: "reject" } } },
    limited: { homeostasis: { rate_limits: { recall_per_minute: 1 } } },
    rationed: { homeostasis: { quotas: { retain_per_day: 1 } } },
  };
  const now = Date.now();
  service = await startTestService({ config: { banks }, now: () => now });
});
afterAll(() => service.close());

/** Makes a call under a request id, and gives the policy events that name it. */
async function eventsOf(requestId: string, method: string, body: object) {
  const headers = { "x-request-id": requestId, traceparent: `00-${TRACE_ID}-00f067aa0ba902b7-01` };
  const response = await post(service.url, method, JSON.stringify(body), headers);
  const events = service.logs
    .map((line) => JSON.parse(line))
    .filter((line) => line.logger === "astrocyte.policy" && line.request_id === requestId);
  expect(service.logs.join()).not.toMatch(/zeppelin|ada@/);
  return { events, reply: await response.json() };
}

test.each([
  ["redacting", "redact"],
  ["rejecting", "reject"],
])("the barrier of the %s bank says what it found, and never the text", async (bank, action) => {
  const { events } = await eventsOf(bank, "Retain", { bank_id: bank, content: CONTENT });
  expect(events).toMatchObject([
    {
      event: "policy_barrier_applied",
      timestamp: expect.any(String),
      trace_id: TRACE_ID,
      bank_id: bank,
      operation: "retain",
      data: { action, pii_detected: true, pii_types: ["email"], latency_ms: expect.any(Number) },
    },
  ]);
});

test("a bank's rate limit is an event only once it refuses", async () => {
  await service.client.retain({ bankId: "limited", content: "The zeppelin left." });
  const recall = { bank_id: "limited", query: "zeppelin" };
  expect((await eventsOf("first", "Recall", recall)).events).toEqual([]);
  expect((await eventsOf("second", "Recall", recall)).events).toMatchObject([
    {
      event: "rate_limit_exceeded",
      bank_id: "limited",
      operation: "recall",
      data: { limit_name: "recall_per_minute", limit: 1, retry_after_seconds: 60 },
    },
  ]);
});

test("a quota is one event for a whole batch, and one for an update", async () => {
  const items = ["one", "two", "three"].map((word) => ({ content: `zeppelin ${word}` }));
  const { events, reply } = await eventsOf("batch", "BatchRetain", { bank_id: "rationed", items });
  expect(events).toMatchObject([
    { event: "quota_exceeded", data: { limit_name: "retain_per_day", refused_count: 2 } },
  ]);
  const update = { bank_id: "rationed", memory_id: reply.results[0].memoryId, content: "zeppelin" };
  expect((await eventsOf("update", "UpdateMemory", update)).events).toMatchObject([
    { event: "quota_exceeded", operation: "update" },
  ]);
});

test("a client's rate limit is an event", async () => {
  const guards = { ...parseConfig({}).deployment, rate_limit_per_second: 1 };
  const { url, logs } = await startScriptedServer({}, { guards, now: () => 0 });
  await post(url, "Retain", "{}");
  await post(url, "Retain", "{}", { "x-request-id": "second" });
  expect(logs.map((line) => JSON.parse(line))).toMatchObject([
    { event: "rate_limit_exceeded", request_id: "second", data: { client: "127.0.0.1" } },
  ]);
});
