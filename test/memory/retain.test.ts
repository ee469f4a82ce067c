import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { DAY_MS } from "../../src/text/calendar.js";
import { at, type Bank, bankOn } from "../support/bank.js";
import { createClock } from "../support/clock.js";
import { failureOf } from "../support/failure.js";
import { startTestService, type TestService } from "../support/service.js";

const clock = createClock();
let service: TestService;
let bank: Bank;

beforeAll(async () => {
  service = await startTestService({ now: clock.now });
});
beforeEach(() => {
  bank = bankOn(service);
});
afterAll(() => service.close());

describe("retain", () => {
  it("keeps every field as it was given", async () => {
    const fields = {
      metadata: { order: 7, nested: { list: [1, "two", null, true] }, "odd.key $": "é" },
      tags: ["Kitchen", "ünïcode"],
      contentType: "email",
      factType: "experience",
      occurredAt: at("1969-07-20T20:17:40.123Z"),
      source: "https://example.org/a?b=c",
      sessionId: "s'1",
      documentId: 'd"1',
      importance: 0,
      timeZone: "Asia/Kolkata",
    };
    const text = "  Robert'); DROP TABLE memories;--\r\n<|endoftext|> [SEP] 🙂 ";
    const { memoryId, stored, degraded } = await bank.retain(text, fields);

    expect({ stored, degraded }).toEqual({ stored: true, degraded: [] });
    const memory = await service.client.getMemory({ bankId: bank.bankId, memoryId });
    expect(memory).toMatchObject({ ...fields, text, version: 1 });
  });

  it("fills in defaults and a category", async () => {
    await bank.retainAll(["I prefer tea to coffee", "Never deploy without a second approval"]);
    expect(await bank.list()).toMatchObject([
      { contentType: "text", factType: "world", importance: 0.5, category: "preference" },
      { category: "instruction" },
    ]);
  });

  it("resolves a relative date in the speaker's own time zone", async () => {
    await fetch(`${service.url}/astrocyte.v1.MemoryService/Retain`, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({
        bank_id: bank.bankId,
        content: "The pump failed yesterday",
        occurred_at: "2021-03-10T23:30-08:00",
      }),
    });
    const { hits, context } = await bank.recall("When did the pump fail?");

    expect(hits[0]?.dates).toMatchObject([
      { phrase: "yesterday", firstDay: "2021-03-09", lastDay: "2021-03-09" },
    ]);
    expect(context).toContain("2021-03-09");
  });

  it("reports each item of a batch in order, and stores the good ones", async () => {
    const filler = Array.from({ length: 70 }, (_, index) => `Shelf ${index} is full`);
    const results = await bank.retainAll(["First", " ", "First", ...filler]);

    expect(results.slice(0, 3)).toMatchObject([
      { stored: true },
      { stored: false, error: { code: "invalid_argument", detail: { field: "content" } } },
      { stored: false, deduplicated: true, memoryId: results[0]?.memoryId },
    ]);
    const memories = await bank.list();
    expect(memories.map((memory) => memory.text)).toEqual(["First", ...filler]);
    expect(memories.at(-1)?.memoryId).toBe(results.at(-1)?.memoryId);
  });
});

describe("duplicates", () => {
  it("collapses ten parallel retains into one memory", async () => {
    const replies = await Promise.all(
      Array.from({ length: 10 }, () => bank.retain("The kiln fires on Mondays")),
    );
    expect(replies.filter((reply) => reply.stored)).toHaveLength(1);
    expect(new Set(replies.map((reply) => reply.memoryId)).size).toBe(1);
    expect(await bank.stored()).toEqual(["The kiln fires on Mondays"]);
  });

  it("sees through spacing, capitals and a final full stop", async () => {
    await bank.retain("The kiln fires on Mondays");
    expect(await bank.retain(" the KILN  fires on mondays.\n")).toMatchObject({
      deduplicated: true,
    });
  });

  it.each([
    ["the dose is 5 mg", "the dose is 50 mg"],
    ["the dose is 5.0 mg", "the dose is 50 mg"],
    ["The valve is open", "The valve is not open"],
    ["The valve is open", "The valve is open?"],
    ["The balance is -20", "The balance is 20"],
    ["The laser draws 5 mW", "The laser draws 5 MW"],
    ["The code is aB3xY", "The code is Ab3Xy"],
    ["Ana owes Ben", "Ben owes Ana"],
  ])("keeps %j apart from %j", async (first, second) => {
    await bank.retainAll([first, second]);
    expect(await bank.stored()).toEqual([first, second]);
  });

  it("keeps the same words from another day or occasion, and drops a restamped retry", async () => {
    const times = ["01T08:00:00", "01T08:00:20", "01T20:00:00", "01T23:59:50", "02T00:00:10"];
    const results = await bank.retainAll(
      times.map((time) => ({ content: "I took the pill", occurredAt: at(`2024-03-${time}Z`) })),
    );
    expect(results.map((result) => result.stored)).toEqual([true, false, true, true, true]);
  });

  it("keeps undated words that come again on another day", async () => {
    await bank.retain("I took the pill");
    clock.advance(DAY_MS);
    expect(await bank.retain("I took the pill")).toMatchObject({ stored: true });
  });

  it("keeps the same words under other labels, so that filters find them", async () => {
    await bank.retain("The kiln is hot", { metadata: { a: 1, b: 2 } });
    const results = await bank.retainAll([
      { content: "The kiln is hot", metadata: { b: 2, a: 1 } },
      { content: "The kiln is hot", metadata: { a: 2 } },
      { content: "The kiln is hot", metadata: { a: 1, b: 2 }, tags: ["new"] },
    ]);
    expect(results.map((result) => result.stored)).toEqual([false, true, true]);
  });

  it("keeps a second yes to another question", async () => {
    const turns = ["Bot: Do you smoke?", "Ana: Yes", "Ana: Yes", "Bot: Do you drive?", "Ana: Yes"];
    const results = await bank.retainAll(
      turns.map((content) => ({ content, sessionId: "intake" })),
    );
    expect(results.map((result) => result.stored)).toEqual([true, true, false, true, true]);
  });
});

describe("idempotency keys", () => {
  it("gives a retry the first reply, even on the next day", async () => {
    const first = await bank.retain("The van is booked", { idempotencyKey: "k" });
    clock.advance(DAY_MS);
    expect(await bank.retain("The van is booked", { idempotencyKey: "k" })).toEqual(first);
    expect(await bank.list()).toHaveLength(1);
  });

  it("refuses the key for another item, but not in another bank", async () => {
    await bank.retain("The van is booked", { idempotencyKey: "k" });
    expect(await failureOf(bank.retain("The van is sold", { idempotencyKey: "k" }))).toMatchObject({
      code: "invalid_argument",
      field: "idempotency_key",
    });
    const elsewhere = await bankOn(service).retain("The van is sold", { idempotencyKey: "k" });
    expect(elsewhere.stored).toBe(true);
  });

  it("does not let a late retry undo a replacement or a forget", async () => {
    const retry = () => bank.retain("Draft", { idempotencyKey: "k", documentId: "d" });
    await retry();
    await bank.retain("Final", { documentId: "d" });
    await retry();
    expect(await bank.stored()).toEqual(["Final"]);

    await bank.forget({ documentId: "d" });
    expect(await failureOf(retry())).toMatchObject({ reason: "MEMORY_FORGOTTEN" });
    expect(await bank.stored()).toEqual([]);
  });
});

describe("documents", () => {
  it("replaces the earlier version, which only as_of still sees", async () => {
    const first = await bank.retain("The depot is in Lyon", { documentId: "depot" });
    const asOf = timestampFromMs(clock.now());
    const second = await bank.retain("The depot is in Ghent", { documentId: "depot" });

    expect(second).toMatchObject({ stored: true, memoryId: first.memoryId });
    expect(await bank.texts("Where is the depot? Lyon?")).toEqual(["The depot is in Ghent"]);
    expect(await bank.texts("Where is the depot?", { asOf })).toEqual(["The depot is in Lyon"]);
  });

  it("leaves one current version after concurrent replacements", async () => {
    await Promise.all([1, 2, 3, 4, 5].map((n) => bank.retain(`Rota ${n}`, { documentId: "rota" })));
    expect(await bank.list()).toMatchObject([{ version: 5 }]);
    expect(await bank.texts("rota")).toEqual(await bank.stored());
  });

  it("passes over an unchanged document, and takes one that goes back to an old text", async () => {
    const results = await bank.retainAll(
      ["Open", "Open", "Shut", "Open"].map((content) => ({ content, documentId: "door" })),
    );
    expect(results.map((result) => result.stored)).toEqual([true, false, true, true]);
    expect(await bank.list()).toMatchObject([{ text: "Open", version: 3 }]);
  });
});
