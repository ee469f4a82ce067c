import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { bankOn } from "../support/bank.js";
import { eventually } from "../support/eventually.js";
import { startTestService, type TestService } from "../support/service.js";

let service: TestService;

beforeAll(async () => {
  service = await startTestService();
});
afterAll(() => service.close());

const TABLES = ["memory_links", "mentions", "lessons", "lesson_keys", "memory_usage"] as const;

/** All that a bank has learnt, as text. */
function learnt(bankId: string) {
  return service.providers.ledger.read(async ({ db }) => {
    const rows = [];
    for (const table of TABLES) {
      rows.push(
        ...(await db.selectFrom(table).selectAll().where("bank_id", "=", bankId).execute()),
      );
    }
    const recalls = db.selectFrom("recalls").select("cue").where("bank_id", "=", bankId);
    return JSON.stringify([...rows, ...(await recalls.where("cue", "is not", null).execute())]);
  });
}

describe("what a bank learns", () => {
  it("links by similarity, shared entities and co-recall, within one bank", async () => {
    const bank = bankOn(service);
    await bankOn(service).retain("The kiln is fired by Oda Vik on Fridays");
    const { memoryId } = await bank.retain("The kiln is fired by Oda Vik on Mondays");
    const [alike, named] = await bank.retainAll([
      "The pottery kiln needs new firebricks",
      "Invoices over budget need a signature from Oda Vik",
    ]);
    const links = async () =>
      (await service.client.getMemory({ bankId: bank.bankId, memoryId })).links;
    const linkTo = async (id?: string) => (await links()).find((link) => link.memoryId === id);

    expect(await links()).toHaveLength(2);
    expect((await linkTo(named?.memoryId))?.reasons).toContain("entity");
    expect(await linkTo(alike?.memoryId)).toMatchObject({ reasons: ["similarity"] });

    await bank.recall("kiln", { readOnly: true });
    await bank.recall("kiln");
    await eventually(() => linkTo(alike?.memoryId)).toMatchObject({
      reasons: ["similarity", "co_recall"],
      coOccurrences: 1,
    });
  });

  it("is erased with the memories that it is about", async () => {
    const bank = bankOn(service);
    const { bankId } = bank;
    const [secret = "", other = "", wrong = ""] = (
      await bank.retainAll([
        "The vault word at Quincehall is kept by Oda",
        "The vault door is oiled by Oda",
        "Lentils need cumin",
      ])
    ).map(({ memoryId }) => memoryId);
    const { recallId } = await bank.recall("What is the vault word?");
    await service.client.feedback({
      bankId,
      recallId,
      helpfulIds: [secret, other],
      unhelpfulIds: [wrong],
    });

    await bank.forget({ memoryIds: [wrong] });
    expect(await learnt(bankId)).not.toContain(wrong);
    expect(await learnt(bankId)).toMatch(/quincehall.*verdicts/);

    await bank.forget({ memoryIds: [secret] });
    expect(await learnt(bankId)).not.toMatch(new RegExp(`${secret}|quincehall|cue|lesson`));

    await bank.recall("zebras");
    await eventually(() => learnt(bankId)).toContain("cue");
    await bank.forget({ scope: "all" });
    expect(await learnt(bankId)).toBe("[]");
  });
});
