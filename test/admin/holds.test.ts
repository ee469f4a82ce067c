import { rmSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { failureOf } from "../support/failure.js";
import { makeFolder } from "../support/service.js";
import { type GovernedService, startGovernedService } from "./governed-service.js";

const dataDir = makeFolder();
let service: GovernedService;

beforeAll(async () => {
  service = await startGovernedService({ dataDir });
});
afterAll(async () => {
  await service.close();
  rmSync(dataDir, { recursive: true });
});

async function reasonOf(call: Promise<unknown>) {
  return (await failureOf(call)).reason;
}

describe("a legal hold", () => {
  it("blocks every deletion and overwrite, on record, but no new memory or recall", async () => {
    const bank = service.bank();
    const { bankId } = bank;
    const { memoryId } = await bank.retain("The depot is in Lyon", { documentId: "depot" });
    await service.admin.setHold({ bankId, holdId: "case-1" });

    expect(await reasonOf(bank.forget({ memoryIds: [memoryId] }))).toBe("LEGAL_HOLD");
    expect(await reasonOf(bank.forget({ tags: ["none"] }))).toBe("LEGAL_HOLD");
    expect(await reasonOf(service.admin.deleteBank({ bankId }))).toBe("LEGAL_HOLD");
    expect(await reasonOf(bank.retain("In Ghent", { documentId: "depot" }))).toBe("LEGAL_HOLD");
    for (const days of [91, 300]) {
      service.passDays(days);
      const spared = { archivedCount: 0, deletedCount: 0, skippedCount: 1 };
      expect(await bank.runLifecycle(true)).toMatchObject(spared);
      expect(await bank.runLifecycle()).toMatchObject(spared);
    }
    const blocked = await bank.records("bank.legal_hold.blocked");
    expect(blocked.map((record) => record.details?.operation).join(" ")).toBe(
      "forget forget forget replace lifecycle lifecycle",
    );
    const update = service.client.updateMemory({ bankId, memoryId, content: "In Ghent" });
    expect(await reasonOf(update)).toBe("LEGAL_HOLD");
    expect(await bank.records("bank.legal_hold.blocked")).toHaveLength(blocked.length + 1);

    await bank.retain("Lunch is at noon");
    expect(await bank.texts("Where is the depot?")).toEqual(["The depot is in Lyon"]);
  });

  it("needs a bank and a new name", async () => {
    const bank = service.bank();
    const hold = { bankId: bank.bankId, holdId: "case-1" };
    expect(await reasonOf(service.admin.setHold(hold))).toBe("NOT_FOUND");
    await bank.retain("Lunch is at noon");
    expect(await reasonOf(service.admin.releaseHold(hold))).toBe("NOT_FOUND");
    await service.admin.setHold(hold);
    expect(await reasonOf(service.admin.setHold(hold))).toBe("ALREADY_EXISTS");
  });

  it("outlasts a restart, and binds until the last one is released", async () => {
    const bankId = "held";
    await service.bank(bankId).retain("Lunch is at noon");
    await service.admin.setHold({ bankId, holdId: "b", reason: "a dispute" });
    await service.admin.setHold({ bankId, holdId: "a" });
    await service.close();
    service = await startGovernedService({ dataDir });

    const { holds } = await service.admin.listHolds({ bankId });
    expect(holds).toMatchObject([{ holdId: "b", reason: "a dispute" }, { holdId: "a" }]);
    await service.admin.releaseHold({ bankId, holdId: "a" });
    expect(await reasonOf(service.bank(bankId).forget({ scope: "all" }))).toBe("LEGAL_HOLD");
    await service.admin.releaseHold({ bankId, holdId: "b" });
    expect(await service.bank(bankId).forget({ scope: "all" })).toMatchObject({ deletedCount: 1 });
  });
});
