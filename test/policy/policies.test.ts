import { describe, expect, it } from "vitest";
import { parseConfig } from "../../src/config/schema.js";
import { resolvePolicy } from "../support/policy.js";

const rate = (limit: unknown) => ({ homeostasis: { rate_limits: { retain_per_minute: limit } } });
const pii = (settings: object) => ({ barriers: { pii: settings } });

describe("a bank's policy", () => {
  const global = { profile: "support", ...rate(1) };
  const bank = { profile: "coding", ...rate(2) };
  it.each([
    ["the default", {}, {}, "unlimited"],
    ["the global profile", { profile: "support" }, {}, 30],
    ["global keys", global, {}, 1],
    ["the bank's profile", { ...global, banks: { b: { profile: "coding" } } }, {}, 120],
    ["the bank's keys", { ...global, banks: { b: bank } }, {}, 2],
    ["no other bank's keys", { ...global, banks: { c: bank } }, {}, 1],
    ["a run-time profile", { ...global, banks: { b: bank } }, { profile: "research" }, 200],
    ["run-time keys", { banks: { b: bank } }, { profile: "research", ...rate(3) }, 3],
    ["a lifted limit", { profile: "support", ...rate("unlimited") }, {}, "unlimited"],
    ["minimal", { profile: "support" }, { profile: "minimal" }, "unlimited"],
  ])("follows %s", (_, config, settings, expected) => {
    expect(resolvePolicy(config, settings)).toMatchObject(rate(expected));
  });

  it.each([
    [{}, {}, { mode: "disabled" }],
    [pii({ action: "reject" }), {}, { mode: "regex", action: "reject" }],
    [{ profile: "research" }, pii({ action: "warn" }), { mode: "regex", action: "warn" }],
    [{ profile: "personal" }, pii({ mode: "disabled" }), { mode: "disabled" }],
    [{ profile: "personal" }, pii({}), { mode: "regex", action: "redact" }],
    [
      pii({ type_overrides: { email: { replacement: "[E]" } } }),
      pii({ type_overrides: { email: { action: "redact" } } }),
      { type_overrides: { email: { action: "redact", replacement: "[E]" } } },
    ],
  ])("resolves %j and %j", (config, settings, expected) => {
    expect(resolvePolicy(config, settings).barriers.pii).toMatchObject(expected);
  });

  it("is plain JSON, with nothing else of the configuration", () => {
    const policy = resolvePolicy({ profile: "personal" });
    expect(JSON.parse(JSON.stringify(policy))).toEqual(policy);
    expect(policy).not.toHaveProperty("auth");
  });

  it.each([
    [{ profile: "medical" }, "profile must be minimal or"],
    [rate(0), "retain_per_minute must be"],
    [rate("lots"), "retain_per_minute must be a whole number from 1 to 1000000000, or unlimited"],
    [pii({ mode: "llm" }), "barriers.pii.mode must be regex or disabled"],
    [pii({ type_overrides: { emial: {} } }), "type_overrides.emial is not a type"],
    [{ signal_quality: { noisy_bank: { limit: 1 } } }, "limit is not a known key"],
  ])("refuses %j", (config, message) => {
    expect(() => parseConfig(config)).toThrow(message);
  });
});
