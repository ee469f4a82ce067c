import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { BANK_GAUGES } from "../../src/metrics/bank-gauges.js";
import { LEDGER_GAUGES } from "../../src/metrics/ledger-gauges.js";
import { makeFolder } from "../support/service.js";
import { lacksPromtool, promtool } from "./promtool.js";
import { dashboardQueries, rules } from "./queries.js";

const RULE_TESTS = "deploy/prometheus/alerts.test.yaml";

describe("the alert rules", () => {
  it.skipIf(lacksPromtool)("pass their unit tests", () => {
    const { status, output } = promtool(["test", "rules", RULE_TESTS]);
    expect(status, output).toBe(0);
  });

  it.each(rules)("include a test of $alert", ({ alert }) => {
    expect(readFileSync(RULE_TESTS, "utf8")).toContain(`alertname: ${alert}\n`);
  });
});

describe("the dashboard", () => {
  it.skipIf(lacksPromtool)("has only expressions that parse", () => {
    const folder = makeFolder();
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const file = join(folder, "queries.json");
    const recorded = dashboardQueries.map((expr, index) => ({ record: `query_${index}`, expr }));
    writeFileSync(file, JSON.stringify({ groups: [{ name: "dashboard", rules: recorded }] }));
    const { output } = promtool(["check", "rules", file]);
    expect(output).toContain(`SUCCESS: ${recorded.length} rules found`);
  });

  it("takes one replica's value of each gauge that all of them report", () => {
    const names = [...BANK_GAUGES, ...LEDGER_GAUGES].map(({ name }) => name).join("|");
    const use = new RegExp(`(max by \\([\\w, ]+\\) \\()?\\b(?:${names})\\b`, "g");
    const uses = dashboardQueries.flatMap((query) => [...query.matchAll(use)]);
    expect(uses).not.toEqual([]);
    expect(uses.filter(([, max]) => max === undefined).map(({ input }) => input)).toEqual([]);
  });
});
