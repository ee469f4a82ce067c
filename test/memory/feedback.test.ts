import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { type Bank, bankOn } from "../support/bank.js";
import { failureOf } from "../support/failure.js";
import { startTestService, type TestService } from "../support/service.js";

let service: TestService;
let bank: Bank;

beforeAll(async () => {
  service = await startTestService();
});
beforeEach(async () => {
  bank = bankOn(service);
  await bank.retainAll(["Standup is in room 4", "Standup is in room 5"]);
});
afterAll(() => service.close());

describe("feedback", () => {
  it("lifts a helpful memory over an unhelpful one, and counts once", async () => {
    const { hits, recallId } = await bank.recall("Where is standup?");
    const [first = "", second = ""] = hits.map((hit) => hit.memoryId);
    const request = {
      bankId: bank.bankId,
      recallId,
      helpfulIds: [second, "unknown"],
      unhelpfulIds: [first],
    };

    expect(await service.client.feedback(request)).toMatchObject({ strengthened: 1, weakened: 1 });
    expect(await service.client.feedback(request)).toMatchObject({ strengthened: 0, weakened: 0 });
    expect((await bank.recall("Where is standup?")).hits[0]?.memoryId).toBe(second);
  });

  it.each([
    ["The standup takes place in room 4", { strengthened: 2, weakened: 0 }],
    ["Simmer the lentils with cumin", { strengthened: 0, weakened: 2 }],
  ])("judges by the response %j", async (response, counts) => {
    const { recallId } = await bank.recall("Where is standup?");
    expect(
      await service.client.feedback({ bankId: bank.bankId, recallId, response }),
    ).toMatchObject(counts);
  });

  it.each([
    ["INVALID_FIELD", {}],
    ["INVALID_FIELD", { helpfulIds: ["a"], response: "both" }],
    ["INVALID_FIELD", { helpfulIds: ["a"], unhelpfulIds: ["a"] }],
    ["RECALL_NOT_FOUND", { helpfulIds: ["a"] }],
  ])("gives %s for %j on an unknown recall", async (reason, verdict) => {
    const call = service.client.feedback({ bankId: bank.bankId, recallId: "none", ...verdict });
    expect(await failureOf(call)).toMatchObject({ reason });
  });
});
