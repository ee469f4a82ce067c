import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { eventually } from "../support/eventually.js";
import { lacksPromtool, promtool } from "./promtool.js";
import { dashboardQueries, labelsNamedIn, rules, selectorsOf, targets } from "./queries.js";
import { figure, scrape } from "./scrape.js";
import { type BusyService, startBusyService } from "./workload.js";

const RECALL = "/astrocyte.v1.MemoryService/Recall";

/** What a scrape says of a scripted workload, whatever the ledger. */
export function describeSeries() {
  let busy: BusyService;
  let found: Awaited<ReturnType<typeof scrape>>;

  beforeAll(async () => {
    busy = await startBusyService();
    found = await scrape(busy.url);
  });
  afterAll(() => busy.close());

  it("counts and times each RPC, and a failed gRPC call under its own status", () => {
    const requests = (labels: object) =>
      found.sum("astrocyte_requests_total", { route: RECALL, kind: "call", ...labels });
    expect(requests({ protocol: "connect", status: "200" })).toBe(2);
    expect(requests({ protocol: "grpc", status: "400" })).toBe(1);
    const error = { route: RECALL, code: "INVALID_ARGUMENT", reason: "INVALID_FIELD" };
    expect(found.sum("astrocyte_request_errors_total", error)).toBe(1);
    expect(found.sum("astrocyte_request_duration_seconds_count", { route: RECALL })).toBe(3);
  });

  it("makes no label of an unknown path", () => {
    expect(found.sum("astrocyte_requests_total", { route: "unmatched", status: "404" })).toBe(1);
    expect(found.text).not.toContain("no-such-path");
  });

  it("counts a recall in each of its banks, and times it once", () => {
    expect(found.sum("astrocyte_recalls_total", { status: "ok" })).toBe(3);
    expect(found.sum("astrocyte_recall_latency_ms_count")).toBe(2);
  });

  it("gives a bank's memories as they are now, by the types last found", () => {
    const count = (type: string) =>
      found.sum("astrocyte_bank_memory_count", { bank_id: "notes", fact_type: type });
    expect(["world", "other", "unassessed"].map(count)).toEqual([1, 1, 1]);
  });

  it.each<[string, Record<string, string>, number]>([
    ["retains_total", { bank_id: "notes", status: "ok" }, 3],
    ["retains_total", { bank_id: "limited", status: "rate_limited" }, 1],
    ["retained_items_total", { bank_id: "notes", outcome: "new" }, 3],
    ["retained_items_total", { bank_id: "notes", outcome: "duplicate" }, 1],
    ["retained_items_total", { bank_id: "notes", outcome: "refused" }, 1],
    ["rate_limited_total", { bank_id: "limited", operation: "retain" }, 2],
    ["noisy_agent_detected_total", { bank_id: "looping", action: "pause" }, 1],
    ["noisy_agent_detected_total", { bank_id: "notes" }, 0],
    ["lifecycle_expirations_total", { bank_id: "fleeting", action: "archived" }, 1],
    ["bank_memories", { bank_id: "fleeting", state: "archived" }, 1],
    ["bank_stale_memory_percent", { bank_id: "limited" }, 100],
    ["bank_dedup_rate", { bank_id: "notes" }, 1 / 3],
    ["degraded_recalls_total", { arm: "keyword" }, 1],
    ["outbox_tasks", { index: "keyword" }, 1],
    ["outbox_lag_seconds", { index: "semantic" }, 0],
    ["circuit_breaker_state", { dependency: "llm", state: "open" }, 1],
    ["circuit_breaker_state", { dependency: "ledger", state: "closed" }, 1],
    ["circuit_breaker_opened_total", { dependency: "llm" }, 1],
    ["banks", {}, 4],
    ["memories", {}, 6],
    ["ready", {}, 1],
    ["ingest_healthy", {}, 1],
  ])("has astrocyte_%s%j at %d", (name, labels, value) => {
    expect(found.sum(`astrocyte_${name}`, labels)).toBeCloseTo(value);
  });

  it("counts the tokens that a reflection reported", () => {
    const input = { purpose: "reflect", direction: "input" };
    expect(busy.usage?.inputTokens).toBeGreaterThan(0);
    expect(found.sum("astrocyte_llm_daily_tokens", input)).toBe(busy.usage?.inputTokens);
  });

  it.skipIf(lacksPromtool)("passes promtool's lint, but for three documented names", () => {
    expect(found.sum("process_resident_memory_bytes")).toBeGreaterThan(0);
    expect(promtool(["check", "metrics"], found.text).output.trim().split("\n")).toEqual([
      'astrocyte_bank_memory_count non-histogram and non-summary metrics should not have "_count" suffix',
      "astrocyte_recall_latency_ms metric names should not contain abbreviated units",
      "astrocyte_retain_latency_ms metric names should not contain abbreviated units",
    ]);
  });

  it("exports each metric, label and label value that the dashboard and rules use", () => {
    const legends = targets.map(({ expr, legendFormat }) => `${expr} ${legendFormat}`);
    for (const query of [...legends, ...dashboardQueries, ...rules.map(({ expr }) => expr)]) {
      const selectors = selectorsOf(query);
      expect(selectors.length > 0 || query.startsWith("up{"), query).toBe(true);
      for (const { name, labels, equalities } of selectors) {
        const isExported = found.samples.some(
          (sample) =>
            sample.name === name &&
            [...labels, ...labelsNamedIn(query)].every((label) => label in sample.labels) &&
            equalities.every(({ label, is }) => sample.labels[label] === is),
        );
        expect(isExported, `${name} in ${query}`).toBe(true);
      }
    }
  });

  describe("while the ledger is down", () => {
    it("answers without the ledger's gauges, and has them again afterwards", async () => {
      busy.ledgerFault.fail();
      await expect(busy.memory.recall({ bankId: "notes", query: "Ada" })).rejects.toThrow();
      await eventually(figure(busy.url, "astrocyte_ready")).toBe(0);
      await eventually(figure(busy.url, "astrocyte_ledger_readable")).toBe(0);
      const during = await scrape(busy.url);
      expect(during.sum("astrocyte_banks")).toBeUndefined();
      expect(during.sum("astrocyte_bank_health_score")).toBeUndefined();
      expect(during.sum("astrocyte_recalls_total", { bank_id: "notes", status: "error" })).toBe(1);
      busy.ledgerFault.heal();
      await eventually(figure(busy.url, "astrocyte_banks")).toBe(4);
    });
  });
}
