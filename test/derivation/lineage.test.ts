import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { describe, expect, it } from "vitest";
import { type Bank, bankOn } from "../support/bank.js";
import { eventually } from "../support/eventually.js";
import { bankWith } from "../support/policy.js";
import {
  DAY_MS,
  derivedIn,
  derivedTexts,
  echo,
  facts,
  joinAll,
  paused,
  useDerivingService,
} from "./deriving-service.js";

// With one worker, a later job shows that the one before it has ended.
const scene = useDerivingService({ derivation: { concurrency: 1 } });

async function workerIsFree() {
  const other = bankOn(scene.service);
  await other.retain("thanks");
  await scene.settled(other);
}

async function countRows({ bankId }: Bank) {
  const tables = ["memories", "embeddings", "derivation_jobs", "lineage", "successors"] as const;
  const rows = await scene.service.providers.ledger.read(({ db }) =>
    Promise.all(
      tables.map((table) =>
        db.selectFrom(table).select("bank_id").where("bank_id", "=", bankId).execute(),
      ),
    ),
  );
  return rows.flat().length;
}

function filesHolding(word: string) {
  const { dataDir } = scene.service;
  return readdirSync(dataDir).filter((name) => readFileSync(join(dataDir, name)).includes(word));
}

describe("forgetting", () => {
  it("leaves nothing of a memory whose consolidation was under way", async () => {
    const bank = bankOn(scene.service);
    await bank.retain("The vault is in the cellar");
    await scene.settled(bank);
    const model = paused(joinAll);
    scene.script.consolidate = model.reply;
    const { memoryId } = await bank.retain("The vault word is quince");
    await model.reached();
    expect(filesHolding("quince")).not.toEqual([]);
    await bank.forget({ memoryIds: [memoryId] });
    model.resume();
    await workerIsFree();
    expect(await bank.stored()).toEqual(Array(2).fill("The vault is in the cellar"));
    expect(await scene.jobs(bank)).toEqual([]);
    expect(filesHolding("quince")).toEqual([]);
    expect(scene.service.logs.join("")).not.toContain("quince");
  });

  it("leaves nothing of a memory that another's consolidation was reading", async () => {
    const bank = bankOn(scene.service);
    const { memoryId } = await bank.retain("The vault word is medlar");
    await scene.settled(bank);
    const model = paused(joinAll);
    scene.script.consolidate = model.reply;
    await bank.retain("The vault is in the cellar");
    await model.reached();
    await bank.forget({ memoryIds: [memoryId] });
    model.resume();
    await scene.settled(bank);
    expect(filesHolding("medlar")).toEqual([]);
  });

  it("takes facts and observations with any source, and counts what the caller wrote or named", async () => {
    const bank = bankOn(scene.service);
    scene.script.consolidate = joinAll;
    await bank.retainAll([
      { content: "The safe word is damson", tags: ["secret"] },
      { content: "The safe is green" },
    ]);
    await scene.settled(bank);
    expect(await derivedIn(bank)).toHaveLength(3);
    expect(await bank.forget({ tags: ["secret"] })).toMatchObject({ deletedCount: 1 });
    expect(filesHolding("damson")).toEqual([]);
    const memoryIds = (await derivedIn(bank)).map((memory) => memory.memoryId);
    expect(await bank.forget({ memoryIds })).toMatchObject({ deletedCount: 1 });
    expect(await bank.stored()).toEqual(["The safe is green"]);
    expect(await scene.admin.queueDerivations(bank)).toMatchObject({ queuedCount: 0 });
  });

  it("does not bring back a bank that was deleted under a job", async () => {
    const bank = bankOn(scene.service);
    await bank.retain("The mill grinds spelt");
    await scene.settled(bank);
    const model = paused(echo);
    scene.script.extract = model.reply;
    await bank.retain("The mill has two wheels");
    await model.reached();
    expect(await scene.admin.deleteBank(bank)).toMatchObject({ deletedCount: 2 });
    model.resume();
    await workerIsFree();
    expect(await countRows(bank)).toBe(0);
    await expect(scene.admin.getBank(bank)).rejects.toThrow("no such bank");
  });
});

describe("a source that changes", () => {
  it("retires its facts, which as_of still shows until it is forgotten", async () => {
    const bank = bankOn(scene.service);
    const { memoryId } = await bank.retain("The gate is red");
    await scene.settled(bank);
    const asOf = timestampFromMs(scene.clock.now());
    const update = { bankId: bank.bankId, memoryId, content: "The gate is blue" };
    await scene.service.client.updateMemory(update);
    await scene.settled(bank);
    expect(await derivedTexts(bank)).toEqual(["The gate is blue"]);
    expect(await bank.texts("gate")).toEqual(["The gate is blue"]);
    expect(await bank.list({ asOf })).toMatchObject(Array(2).fill({ text: "The gate is red" }));
    await bank.forget({ memoryIds: [memoryId] });
    expect(await countRows(bank)).toBe(0);
  });

  it("gets no facts from a job that was reading its earlier text", async () => {
    const bank = bankOn(scene.service);
    const model = paused(echo);
    scene.script.extract = model.reply;
    const first = await bank.retain("The gate is red", { documentId: "gate" });
    await model.reached();
    await bank.retain("The gate is blue", { documentId: "gate" });
    model.resume();
    await scene.settled(bank);
    expect(await derivedTexts(bank)).toEqual(["The gate is blue"]);
    const third = await bank.retain("The gate is grey", { documentId: "gate" });
    await scene.settled(bank);
    expect(third.memoryId).toBe(first.memoryId);
    expect(await bank.stored()).toEqual(Array(2).fill("The gate is grey"));
  });

  it("is kept in use by its facts, takes them into the archive, and gets new ones when restored", async () => {
    const lifecycle = { enabled: true, ttl: { archive_after_days: 10 } };
    const bank = await bankWith(scene.service, { lifecycle });
    const { bankId } = bank;
    // The schedule falls due as the clock moves, so either it or this call may do the work.
    const runLifecycleAfter = async (days: number) => {
      scene.clock.advance(days * DAY_MS);
      await scene.admin.runLifecycle({ bankId });
    };
    scene.script.extract = facts("Ada lives in Ghent");
    const { memoryId } = await bank.retain("Ada: I moved to Ghent");
    await scene.settled(bank);
    await runLifecycleAfter(6);
    expect(await bank.texts("Where does Ada live?")).toEqual(["Ada lives in Ghent"]);
    await eventually(() => derivedIn(bank)).toMatchObject([{ recallCount: 1 }]);
    await runLifecycleAfter(6);
    expect(await bank.stored()).toHaveLength(2);
    await runLifecycleAfter(6);
    expect(await bank.stored()).toEqual([]);
    const archived = await scene.admin.listArchivedMemories({ bankId });
    expect(archived.memories).toMatchObject([{ memoryId }]);
    await scene.admin.restoreMemories({ bankId, memoryIds: [memoryId] });
    await scene.settled(bank);
    expect(await derivedTexts(bank)).toEqual(["Ada lives in Ghent"]);
  });
});
