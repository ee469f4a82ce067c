import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { at, type Bank, bankOn } from "../support/bank.js";
import { createClock } from "../support/clock.js";
import { failureOf } from "../support/failure.js";
import { bytesIn } from "../support/files.js";
import { startTestService, type TestService } from "../support/service.js";
import { currentStack } from "../support/stack.js";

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

describe("forget", () => {
  it("erases all of a large bank and nothing of another", async () => {
    const south = bankOn(service);
    await bank.retainAll(Array.from({ length: 1205 }, (_, index) => `Crate ${index}`));
    await south.retainAll(["Crate 1", "Crate 2", "Crate 3"]);

    expect(await bank.forget({ scope: "all" })).toMatchObject({ deletedCount: 1205, degraded: [] });
    expect([await bank.stored(), await bank.texts("crate")]).toEqual([[], []]);
    expect(await south.texts("crate")).toHaveLength(3);
  });

  it.each([
    {},
    { memoryIds: [], tags: [], documentId: "" },
    { tags: [""] },
    { reason: "why" },
    { scope: "all", tags: ["a"] },
    { scope: "everything" },
  ])("refuses the selector %j", async (selector) => {
    await bank.retain("The oven is new", { tags: ["a"] });
    expect(await failureOf(bank.forget(selector))).toMatchObject({ code: "invalid_argument" });
    expect(await bank.stored()).toHaveLength(1);
  });

  it("takes every id that retain or recall gives, for a long memory too", async () => {
    const [retained] = await bank.retainAll([
      "The oven is new",
      "The oven door sticks. ".repeat(200),
    ]);
    expect(await bank.forget({ memoryIds: [retained?.memoryId ?? ""] })).toMatchObject({
      deletedCount: 1,
    });
    const memoryIds = (await bank.recall("oven")).hits.map((hit) => hit.memoryId);
    expect(await bank.forget({ memoryIds })).toMatchObject({ deletedCount: 1 });
    expect(await bank.texts("oven")).toEqual([]);
  });

  it("deletes nothing for a selector that matches nothing", async () => {
    await bank.retain("The oven is new", { tags: ["ovens"] });
    for (const selector of [
      { tags: ["canoe"] },
      { tags: ["%"] },
      { memoryIds: ["canoe"] },
      { documentId: "canoe" },
    ]) {
      expect(await bank.forget(selector)).toMatchObject({ deletedCount: 0 });
    }
    expect(await bank.texts("canoe")).toEqual([]);
    expect(await bank.stored()).toHaveLength(1);
  });

  it("needs a memory to match every selector", async () => {
    await bank.retainAll([
      { content: "Old and tagged", tags: ["a"], occurredAt: at("2020-01-01") },
      { content: "On the boundary", tags: ["a"], occurredAt: at("2021-01-01") },
      { content: "Old", occurredAt: at("2020-01-01") },
      { content: "A turn", sessionId: "call" },
    ]);
    await bank.forget({ tags: ["a", "b"], beforeDate: at("2021-01-01") });
    await bank.forget({ sessionId: "call" });
    expect(await bank.stored()).toEqual(["On the boundary", "Old"]);
  });

  it("erases a memory's history with it, and a matching old version alone", async () => {
    await bank.retain("The plan is alpha", { documentId: "plan", tags: ["private"] });
    const first = timestampFromMs(clock.now());
    await bank.retain("The plan is beta", { documentId: "plan" });
    const second = timestampFromMs(clock.now());
    const { memoryId } = await bank.retain("The plan is gamma", { documentId: "plan" });

    expect(await bank.forget({ tags: ["private"] })).toMatchObject({ deletedCount: 0 });
    expect(await bank.texts("plan", { asOf: first })).toEqual([]);
    expect(await bank.texts("plan", { asOf: second })).toEqual(["The plan is beta"]);

    expect(await bank.forget({ memoryIds: [memoryId] })).toMatchObject({ deletedCount: 1 });
    expect(await bank.texts("plan", { asOf: second })).toEqual([]);
  });

  it("lets the same words be retained afresh", async () => {
    await bank.retain("The oven is new");
    await bank.forget({ scope: "all" });
    expect(await bank.retain("The oven is new")).toMatchObject({ stored: true });
    expect(await bank.texts("oven")).toEqual(["The oven is new"]);
  });

  it.skipIf(currentStack().ledger)(
    "leaves no trace in the bytes of the database files, or in the log",
    async () => {
      const labels = {
        tags: ["zqmarker-tag"],
        metadata: { zqmarker: "zqmarker" },
        source: "zqmarker.txt",
        sessionId: "zqmarker",
        documentId: "zqmarker",
      };
      await bank.retain("Zqmarker: an old zqmarker", { ...labels, idempotencyKey: "zqmarker" });
      const { memoryId } = await bank.retain("The word is zqmarker. ".repeat(900), labels);
      await bank.retain("A memory that stays");
      await bank.recall("zqmarker");
      expect(bytesIn(service.dataDir).includes("zqmarker")).toBe(true);

      await bank.forget({ memoryIds: [memoryId] });
      expect(bytesIn(service.dataDir).includes("qmarker")).toBe(false);
      expect(service.logs.join("")).not.toContain("qmarker");
    },
  );
});
