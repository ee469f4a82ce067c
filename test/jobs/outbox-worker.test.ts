import { describe, expect, it, onTestFinished } from "vitest";
import { claimTasks, insertTasks } from "../../src/ledger/outbox-tasks.js";
import { bankOn } from "../support/bank.js";
import { createClock } from "../support/clock.js";
import { eventually } from "../support/eventually.js";
import { startTestService } from "../support/service.js";

describe("tasks claimed by a worker that died", () => {
  it("are left alone until its lease ends, and then done once by another", async () => {
    const clock = createClock();
    const service = await startTestService({ now: clock.now });
    onTestFinished(service.close);
    const { ledger, keywords } = service.providers;
    const bank = bankOn(service);
    const { bankId } = bank;
    const { memoryId } = await bank.retain("The kiln fires on Mondays");
    const arms = async () =>
      (await bank.recall("kiln", { explain: true })).hits.map((hit) => hit.explanation?.arms);

    // What a death mid-task leaves: an entry that is not in its index, and a claim on its task.
    await keywords.remove(bankId, [memoryId], new AbortController().signal);
    await ledger.write(async (session) => {
      await insertTasks(session, { target: "keyword", bankId, versionIds: [memoryId] }, Date.now());
      const now = clock.now();
      await claimTasks(session, { target: "keyword", now, leasedUntil: now + 15_000, limit: 9 });
    });
    expect(await bank.recall("kiln")).toMatchObject({ degraded: ["keyword"] });
    expect(await bank.retain("Later work is not blocked")).toMatchObject({ degraded: [] });
    expect(await arms()).toEqual([["semantic"]]);

    clock.advance(15_000);
    await eventually(arms).toEqual([["semantic", "keyword"]]);
    await eventually(() => bank.recall("kiln")).toMatchObject({ degraded: [] });
  });
});
