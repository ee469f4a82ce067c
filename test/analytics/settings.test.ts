import { describe, expect, it, onTestFinished } from "vitest";
import { parseConfig } from "../../src/config/schema.js";
import { runCli } from "../cli/run-cli.js";
import { failureOf } from "../support/failure.js";
import { resolvePolicy } from "../support/policy.js";
import { startWatchedService } from "./watched-service.js";

const noisy = (config: object, settings = {}) =>
  resolvePolicy(config, settings).analytics.noisy_agent;

describe("the settings of analytics", () => {
  it("lay profiles, both spellings and a bank's own keys over each other", () => {
    expect(noisy({})).toMatchObject({ enabled: true, action: "warn" });
    expect(noisy({ profile: "support" }).action).toBe("throttle");
    expect(noisy({ profile: "minimal" }).enabled).toBe(false);
    const config = {
      profile: "support",
      signal_quality: { noisy_bank: { action: "reject", max_dedup_rate: 0.5 } },
      banks: { b: { analytics: { noisy_agent: { max_dedup_rate: 0.6 } } } },
    };
    expect(noisy(config, { analytics: { noisy_agent: { sample_size: 20 } } })).toMatchObject({
      action: "pause",
      max_dedup_rate: 0.6,
      sample_size: 20,
    });
    expect(noisy({ analytics: { enabled: false } }, { profile: "support" }).enabled).toBe(false);
  });

  it.each([
    [{ health_check_schedule: "often" }, "analytics.health_check_schedule"],
    [{ trends_retention_days: 0 }, "analytics.trends_retention_days"],
    [{ noisy_agent: { max_dedup_rate: 80 } }, "analytics.noisy_agent.max_dedup_rate"],
    [{ noisy_agent: { alert_hook: "a\nb" } }, "analytics.noisy_agent.alert_hook"],
  ])("refuse %j", (analytics, key) => {
    expect(() => parseConfig({ analytics })).toThrow(key);
  });

  it("turn it off, so that nothing is counted and banks are only listed", async () => {
    const service = await startWatchedService({}, { enabled: false });
    onTestFinished(() => service.close());
    const bank = service.bank("shop");
    await bank.retain("Lunch is at noon");
    expect((await failureOf(bank.health())).reason).toBe("NOT_CONFIGURED");
    expect(await runCli(["banks", "--url", service.url], { cwd: service.dataDir })).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/shop +1/),
      stderr: expect.stringContaining("analytics is off"),
    });
  });
});
