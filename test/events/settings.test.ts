import { describe, expect, it } from "vitest";
import { parseConfig } from "../../src/config/schema.js";
import { createBreakerEvents } from "../../src/events/breaker-events.js";
import { batchSizeAfter, retryDelayMs } from "../../src/events/plan-round.js";
import { escapeForm, fillTemplate } from "../../src/text/template.js";

const webhook = { type: "webhook", url: "https://example.org/hook" };

describe("the settings of hooks", () => {
  it.each([
    ["on_retian", webhook, "is not a type of event"],
    ["on_retain", { ...webhook, async: false }, "no call waits for a hook"],
    ["on_retain", { ...webhook, url: "https://a:b@example.org" }, "Put them in headers"],
    ["on_retain", { ...webhook, headers: { Host: "x" } }, "not a header that a hook may set"],
    ["on_retain", { ...webhook, headers: { A: "x\r\nB: y" } }, "one line"],
    ["on_retain", { ...webhook, body_template: '"{{content}}"' }, "events lack"],
    ["on_retain", { ...webhook, body_template: '"{{bank_id|upper}}"' }, "no filters"],
    ["on_retain", { ...webhook, body_template: "Bank {{bank_id}}" }, "is not JSON"],
    [
      "on_retain",
      { ...webhook, body_template: "<a/>", headers: { "Content-Type": "text/xml" } },
      "escaped",
    ],
    ["on_forget", { ...webhook, include_content: true }, "applies only to"],
    ["on_retain", { type: "log", include_content: true }, "Forget could not reach"],
    ["on_circuit_breaker_open", { type: "log", banks: ["a"] }, "belongs to no bank"],
  ])("refuses %s with %o", (type, hook, reason) => {
    expect(() => parseConfig({ hooks: { [type]: [hook] } })).toThrow(reason);
  });

  it("takes the Python Astrocyte's spellings", () => {
    const body_template = '{"text": "{{pii_type}} {{action_taken}}"}';
    const hooks = {
      on_pii_detected: [{ ...webhook, body_template, async: true }],
      on_noisy_bank: [{ ...webhook, body_template: null }],
    };
    expect(parseConfig({ hooks }).hooks).toMatchObject({ on_noisy_bank: [{ retry_count: 2 }] });
  });

  it("escapes a form's values", () => {
    expect(fillTemplate("text={{x}}&n=1", () => "a&b=c d", escapeForm)).toBe(
      "text=a%26b%3Dc+d&n=1",
    );
  });
});

describe("after failures", () => {
  it("waits as set, then ever longer, up to five minutes", () => {
    const delays = [1, 2, 3, 4, 5000].map((attempts) =>
      retryDelayMs(attempts, { count: 2, delayMs: 1000 }),
    );
    expect(delays).toEqual([1000, 1000, 2000, 4000, 300_000]);
  });

  it("narrows a batch down to one event", () => {
    expect([0, 3, 4, 5, 5000].map((attempts) => batchSizeAfter(attempts, 100))).toEqual([
      100, 100, 50, 25, 1,
    ]);
  });

  it("tells of an outage once, however often the breaker reopens", () => {
    const types: string[] = [];
    const { watcher, sendTo } = createBreakerEvents(undefined);
    watcher.onOpened("llm");
    sendTo((_bankId, { type }) => types.push(type));
    watcher.onOpened("llm");
    watcher.onClosed?.("llm");
    expect(types).toEqual(["on_circuit_breaker_open", "on_circuit_breaker_close"]);
  });
});
