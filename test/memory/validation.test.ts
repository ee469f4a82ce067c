import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { LIMITS } from "../../src/memory/limits.js";
import { at, type Bank, bankOn } from "../support/bank.js";
import { failureOf } from "../support/failure.js";
import { startTestService, type TestService } from "../support/service.js";

let service: TestService;
let bank: Bank;

beforeAll(async () => {
  service = await startTestService();
  bank = bankOn(service);
});
afterAll(() => service.close());

const nested = (depth: number): object => (depth === 1 ? { a: 1 } : { a: nested(depth - 1) });
const names = (count: number) => Array.from({ length: count }, (_, index) => `n${index}`);

function post(method: string, body: string) {
  return fetch(`${service.url}/astrocyte.v1.MemoryService/${method}`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body,
  });
}

describe("bad input", () => {
  it.each([
    ["bank_id", { bankId: "" }],
    ["bank_id", { bankId: "../etc" }],
    ["bank_id", { bankId: "a".repeat(256) }],
    ["content", { content: " \n" }],
    ["content", { content: "bolt\u0000nut" }],
    ["content", { content: "é".repeat(LIMITS.contentBytes / 2 + 1) }],
    ["tags", { tags: names(LIMITS.labels + 1) }],
    ["tags[1]", { tags: ["a", ""] }],
    ["tags[0]", { tags: ["a".repeat(LIMITS.nameBytes + 1)] }],
    ["metadata", { metadata: { "a\u0000": 1 } }],
    ["metadata", { metadata: { a: ["b\u0000"] } }],
    ["metadata", { metadata: { a: Number.NaN } }],
    ["metadata", { metadata: nested(LIMITS.metadataDepth + 1) }],
    ["metadata", { metadata: { a: "x".repeat(LIMITS.metadataBytes) } }],
    ["metadata", { metadata: Object.fromEntries(names(101).map((name) => [name, 1])) }],
    ["importance", { importance: 1.5 }],
    ["importance", { importance: Number.NaN }],
    ["occurred_at", { occurredAt: { seconds: 1_700_000_000_000n } }],
    ["time_zone", { timeZone: "Mars/Olympus" }],
    ["session_id", { sessionId: "\u0000" }],
    ["idempotency_key", { idempotencyKey: "k".repeat(LIMITS.nameBytes + 1) }],
  ])("to retain names %s and stores nothing (%#)", async (field, fields) => {
    const failure = await failureOf(bank.retain("Fine", fields));
    expect(failure).toMatchObject({ code: "invalid_argument", field });
    expect(failure.message).toContain(field);
    expect(await bank.stored()).toEqual([]);
  });

  it.each([
    ["query", { query: "" }],
    ["query", { query: "bolt\u0000nut" }],
    ["query", { query: "q".repeat(LIMITS.queryBytes + 1) }],
    ["bank_id", { bankId: "" }],
    ["banks", { banks: ["a"] }],
    ["banks", { bankId: "", banks: names(LIMITS.banks + 1) }],
    ["banks[1]", { bankId: "", banks: ["a", "b c"] }],
    ["bank_weights", { bankWeights: { other: 1 } }],
    ["bank_weights", { bankId: "a", bankWeights: { a: 0 } }],
    ["strategy", { strategy: "random" }],
    ["min_results_to_stop", { minResultsToStop: 2 }],
    ["effort", { effort: "max" }],
    ["max_results", { maxResults: -1 }],
    ["max_results", { maxResults: LIMITS.results + 1 }],
    ["max_tokens", { maxTokens: -1 }],
    ["time_range", { timeRange: { start: at("2021-01-01"), end: at("2020-01-01") } }],
    ["metadata_filters", { metadataFilters: nested(LIMITS.metadataDepth + 1) }],
  ])("to recall names %s (%#)", async (field, fields) => {
    expect(await failureOf(bank.recall("fine", fields))).toMatchObject({
      code: "invalid_argument",
      field,
    });
  });

  it.each([0, LIMITS.batchItems + 1])("to a batch of %i items stores nothing", async (count) => {
    const items = names(count).map((content) => ({ content }));
    expect(
      await failureOf(service.client.batchRetain({ bankId: bank.bankId, items })),
    ).toMatchObject({
      code: "invalid_argument",
      field: "items",
    });
    expect(await bank.stored()).toEqual([]);
  });

  it.each([
    ["Retain", "content", '"content": "half \\ud83d"'],
    ["Retain", "metadata", '"content": "fine", "metadata": {"a": "half \\ud83d"}'],
    ["Recall", "query", '"query": "half \\ud83d"'],
  ])("to %s with a lone surrogate in %s is refused", async (method, field, fields) => {
    const response = await post(method, `{"bank_id": "${bank.bankId}", ${fields}}`);
    expect(await response.json()).toMatchObject({
      code: "invalid_argument",
      message: expect.stringContaining(field),
    });
  });
});

describe("odd but valid input", () => {
  it.each([
    "<|endoftext|>",
    "[CLS] [SEP] [MASK]",
    "🙂",
    "?!",
    "__proto__",
    "constructor",
    "x".repeat(5000),
  ])("works as content, metadata and query (%#)", async (text) => {
    const own = bankOn(service);
    await own.retain(text, { metadata: { text } });
    const { hits, degraded } = await own.recall(text, { metadataFilters: { text } });
    expect(degraded).toEqual([]);
    expect(hits).toMatchObject([{ metadata: { text } }]);
  });

  it("is taken right up to the limits", async () => {
    const own = bankOn(service);
    const content = "word".padEnd(LIMITS.contentBytes);
    const fields = { tags: names(LIMITS.labels), metadata: nested(LIMITS.metadataDepth) };
    await own.retain(content, fields);
    expect(await own.list()).toMatchObject([{ ...fields, text: content }]);
  });
});
