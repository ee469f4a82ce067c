import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { bankOn } from "../support/bank.js";
import { failureOf } from "../support/failure.js";
import { createFault } from "../support/faults.js";
import { startTestService, type TestService } from "../support/service.js";

const searches = createFault();
let service: TestService;

beforeAll(async () => {
  service = await startTestService({
    adaptProviders: (providers) => ({
      ...providers,
      vectors: searches.wrap(providers.vectors, "search"),
      keywords: searches.wrap(providers.keywords, "search"),
    }),
  });
});
afterEach(() => searches.heal());
afterAll(() => service.close());

describe("banks", () => {
  it("stay apart under interleaved traffic, on every path", async () => {
    const [north, south] = [bankOn(service, "north"), bankOn(service, "south")];
    const fields = { sessionId: "shared", tags: ["shared"] };
    const rounds = Array.from({ length: 12 }, async (_, round) => {
      await Promise.all([
        north.retain(`The gate is red, says report ${round}`, fields),
        south.retain(`The gate is blue, says report ${round}`, fields),
      ]);
      const effort = ["fast", "balanced", "thorough"][round % 3];
      return [
        (await north.recall("Is the gate blue today?", { effort })).context,
        (await service.client.reflect({ bankId: "north", query: "Is the gate blue?" })).answer,
        (await north.stored()).join(),
      ];
    });
    for (const answer of (await Promise.all(rounds)).flat()) {
      expect(answer).toContain("red");
      expect(answer).not.toContain("blue");
    }
  });

  it("do not honour each other's ids", async () => {
    const [owner, other] = [bankOn(service), bankOn(service)];
    const { memoryId } = await owner.retain("The gate is red");
    await other.retain("The gate is blue");
    const { recallId } = await owner.recall("gate");
    const { client } = service;
    const { bankId } = other;

    for (const call of [
      () => client.getMemory({ bankId, memoryId }),
      () => client.updateMemory({ bankId, memoryId, content: "Taken" }),
      () => client.feedback({ bankId, recallId, helpfulIds: [memoryId] }),
    ]) {
      expect(await failureOf(call())).toMatchObject({ code: "not_found" });
    }
    expect(await other.forget({ memoryIds: [memoryId] })).toMatchObject({ deletedCount: 0 });
    expect(await owner.stored()).toEqual(["The gate is red"]);
  });

  it("do not collide when bank and document ids join to the same string", async () => {
    const [shop, shopEu] = [bankOn(service, "shop"), bankOn(service, "shop_eu")];
    await shop.retain("Prices in the shop", { documentId: "eu_1" });
    await shopEu.retain("Prices in the EU shop", { documentId: "1" });

    await shop.retain("New prices in the shop", { documentId: "eu_1" });
    expect(await shopEu.texts("prices")).toEqual(["Prices in the EU shop"]);
    await shopEu.forget({ documentId: "1" });
    expect(await shop.texts("prices")).toEqual(["New prices in the shop"]);
  });

  it("keep a memory whatever its metadata claims", async () => {
    const [home, away] = [bankOn(service), bankOn(service)];
    const metadata = { bank_id: away.bankId, bankId: away.bankId, id: "x", valid_until: 0 };
    const { memoryId } = await home.retain("The gate is red", { metadata });
    await service.client.updateMemory({
      bankId: home.bankId,
      memoryId,
      metadata: { ...metadata, again: true },
    });

    expect((await home.recall("gate")).hits).toMatchObject([{ bankId: home.bankId, metadata }]);
    expect([await away.texts("gate"), await away.stored()]).toEqual([[], []]);
  });

  it("leak nothing through an index that proposes foreign, forgotten or filtered-out ids", async () => {
    const [own, foreign] = [bankOn(service), bankOn(service)];
    const replies = [
      await own.retain("The gate is red", { tags: ["wanted"] }),
      await own.retain("The gate is grey"),
      await own.retain("The gate is green", { tags: ["wanted"] }),
      await foreign.retain("The gate is blue", { tags: ["wanted"] }),
    ];
    await own.forget({ memoryIds: [replies[2]?.memoryId ?? ""] });
    searches.intercept(async () => replies.map(({ memoryId }) => ({ id: memoryId, score: 1 })));

    expect(await own.texts("gate", { tags: ["wanted"] })).toEqual(["The gate is red"]);
  });
});
