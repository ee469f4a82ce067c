import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { parseConfig } from "../../src/config/schema.js";
import { eventually } from "../support/eventually.js";
import { failureOf } from "../support/failure.js";
import { type GovernedService, startGovernedService } from "./governed-service.js";

let service: GovernedService;

beforeAll(async () => {
  const ttl = {
    delete_after_days: "never",
    exempt_tags: ["keep"],
    fact_type_overrides: { experience: 10, rule: "never" },
  };
  const banks = { off: { lifecycle: { enabled: false } }, tuned: { lifecycle: { ttl } } };
  service = await startGovernedService({ config: { banks } });
});
afterAll(() => service.close());

describe("the lifecycle", () => {
  it("archives what has not been recalled, and restores it whole", async () => {
    const bank = service.bank();
    const { bankId } = bank;
    const { memoryId } = await bank.retain("Oda keeps bees in Lyon", { tags: ["bees"] });
    await bank.retain("The kiln fires on Mondays");
    service.passDays(60);
    await bank.recall("When does the kiln fire?", { maxResults: 1 });
    await eventually(async () => (await bank.list())[1]?.recallCount).toBe(1);
    service.passDays(31);

    expect(await bank.runLifecycle(true)).toMatchObject({ archivedCount: 1 });
    expect(await bank.archived()).toEqual([]);
    expect(await bank.runLifecycle()).toMatchObject({ archivedCount: 1, deletedCount: 0 });
    expect(await bank.archived()).toEqual(["Oda keeps bees in Lyon"]);
    expect(await bank.stored()).toEqual(["The kiln fires on Mondays"]);
    expect(await bank.texts("Does Oda keep bees?")).toEqual([]);

    const request = { bankId, memoryIds: [memoryId, "unknown"] };
    expect(await service.admin.restoreMemories(request)).toMatchObject({ restoredCount: 1 });
    expect(await service.admin.restoreMemories(request)).toMatchObject({ restoredCount: 0 });
    expect(await bank.runLifecycle()).toMatchObject({ archivedCount: 0 });
    expect((await bank.recall("Does Oda keep bees?", { explain: true })).hits).toMatchObject([
      { memoryId, tags: ["bees"], explanation: { arms: ["semantic", "keyword", "graph"] } },
    ]);
    expect((await bank.records()).slice(-2)).toMatchObject([
      { eventType: "memory.archived", memoryIds: [memoryId] },
      { eventType: "memory.restored", memoryIds: [memoryId] },
    ]);
  });

  it("erases a year after the first version, archived or lately changed, in slices", async () => {
    const bank = service.bank();
    await bank.retainAll(Array.from({ length: 260 }, (_, index) => `Crate ${index}`));
    await bank.retain("The depot is in Lyon", { documentId: "depot" });
    service.passDays(364);
    await bank.retain("The depot is in Ghent", { documentId: "depot" });
    await bank.retain("Lunch is at noon");
    expect(await bank.runLifecycle()).toMatchObject({ archivedCount: 260, deletedCount: 0 });
    service.passDays(2);
    expect(await bank.runLifecycle()).toMatchObject({ archivedCount: 0, deletedCount: 261 });
    expect(await bank.archived()).toEqual([]);
    const { bank: described } = await service.admin.getBank({ bankId: bank.bankId });
    expect(Number(described?.memoryCount)).toBe(1);
  });

  it("lets Forget reach the archive, and a document come back as its next version", async () => {
    const bank = service.bank();
    await bank.retain("Oda keeps bees", { tags: ["bees"] });
    const { memoryId } = await bank.retain("The depot is in Lyon", { documentId: "depot" });
    service.passDays(91);
    await bank.runLifecycle();
    expect(await bank.forget({ tags: ["bees"] })).toMatchObject({ deletedCount: 1 });
    await bank.retain("The depot is in Lyon", { documentId: "depot" });
    expect(await bank.list()).toMatchObject([{ memoryId, version: 2 }]);
    expect(await bank.archived()).toEqual([]);
  });

  it("follows a bank's own exemptions, overrides and switches", async () => {
    const bank = service.bank("tuned");
    await bank.retain("We went sailing", { factType: "experience" });
    await bank.retain("We went skating", { factType: "experience", tags: ["keep"] });
    await bank.retain("Always lock the gate", { factType: "rule" });
    await bank.retain("Lunch is at noon", { factType: "constructor" });
    service.passDays(11);
    expect(await bank.runLifecycle()).toMatchObject({ archivedCount: 1, skippedCount: 1 });
    service.passDays(1000);
    expect(await bank.runLifecycle()).toMatchObject({ archivedCount: 1, deletedCount: 0 });
    expect(await bank.stored()).toEqual(["We went skating", "Always lock the gate"]);
    expect((await failureOf(service.bank("off").runLifecycle())).reason).toBe("NOT_CONFIGURED");
  });

  it("runs as a job on request, and shows the outcome", async () => {
    await service.bank().retain("Lunch is at noon");
    service.passDays(91);
    await service.admin.runJob({ name: "lifecycle" });
    await eventually(async () => (await service.admin.listJobs({})).jobs).toMatchObject([
      { name: "lifecycle", running: false, lastOutcome: expect.stringMatching(/^[1-9]\d* arch/) },
      { name: "report:health" },
      { name: "report:utilization" },
      { name: "outbox:semantic", pendingCount: 0 },
      { name: "outbox:keyword" },
      { name: "outbox:graph" },
    ]);
    expect((await service.admin.runJob({ name: "outbox:graph" })).job?.failingCount).toBe(0);
    expect((await failureOf(service.admin.runJob({ name: "other" }))).reason).toBe("NOT_FOUND");
  });

  it.each([
    [{ schedule: "daily" }, "lifecycle.schedule"],
    [{ schedule: "0 0 31 2 *" }, "lifecycle.schedule"],
    [{ ttl: { delete_after_days: 0 } }, "lifecycle.ttl.delete_after_days"],
  ])("refuses the setting %j", (lifecycle, key) => {
    expect(() => parseConfig({ lifecycle })).toThrow(key);
  });
});
