import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { type Bank, bankOn } from "../support/bank.js";
import { createClock } from "../support/clock.js";
import { failureOf } from "../support/failure.js";
import { startTestService, type TestService } from "../support/service.js";

const clock = createClock();
let service: TestService;
let bank: Bank;
let target: { bankId: string; memoryId: string };

beforeAll(async () => {
  service = await startTestService({ now: clock.now });
});
beforeEach(async () => {
  bank = bankOn(service);
  const { memoryId } = await bank.retain("The depot is in Lyon", {
    tags: ["a"],
    metadata: { k: 1 },
  });
  target = { bankId: bank.bankId, memoryId };
});
afterAll(() => service.close());

describe("updating a memory", () => {
  it("changes what is given, keeps the rest, and leaves the old version to as_of", async () => {
    const asOf = timestampFromMs(clock.now());
    const updated = await service.client.updateMemory({
      ...target,
      content: "The depot is in Ghent",
    });

    expect(updated).toMatchObject({ ...target, version: 2, tags: ["a"], metadata: { k: 1 } });
    expect(await service.client.getMemory(target)).toEqual(updated);
    expect(await bank.texts("depot")).toEqual(["The depot is in Ghent"]);
    expect((await service.client.getMemory({ ...target, asOf })).text).toBe("The depot is in Lyon");
  });

  it("clears tags and metadata, for filters too", async () => {
    const updated = await service.client.updateMemory({ ...target, clearTags: true, metadata: {} });
    expect([updated.tags, updated.metadata]).toEqual([[], {}]);
    expect(await bank.texts("depot", { tags: ["a"] })).toEqual([]);
  });

  it("loses neither of two concurrent changes", async () => {
    await Promise.all([
      service.client.updateMemory({ ...target, tags: ["b"] }),
      service.client.updateMemory({ ...target, importance: 1 }),
    ]);
    expect(await bank.list()).toMatchObject([{ tags: ["b"], importance: 1, version: 3 }]);
  });

  it("makes no version of a change that changes nothing", async () => {
    expect(await service.client.updateMemory({ ...target, tags: ["a"] })).toMatchObject({
      version: 1,
    });
  });

  it.each([{}, { content: "" }, { tags: ["b"], clearTags: true }])("refuses %j", async (change) => {
    expect(await failureOf(service.client.updateMemory({ ...target, ...change }))).toMatchObject({
      code: "invalid_argument",
    });
  });
});
