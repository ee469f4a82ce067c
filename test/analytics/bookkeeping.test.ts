import { afterAll, beforeAll, describe, expect, it } from "vitest";
import type { Ledger } from "../../src/ledger/ledger.js";
import { failureOf } from "../support/failure.js";
import { createStillClock, startWatchedService, type WatchedService } from "./watched-service.js";

describe("the bookkeeping of analytics", () => {
  const clock = createStillClock("2024-05-15T12:00:00Z");
  let service: WatchedService;
  /** Runs after each read and each commit, with what it gave. */
  let after = async (_result: unknown) => {};

  function tap(ledger: Ledger): Ledger {
    const then = async <Result>(result: Result) => {
      await after(result);
      return result;
    };
    return {
      ...ledger,
      read: (work) => ledger.read(work).then(then),
      write: (work) => ledger.write(work).then(then),
    };
  }

  beforeAll(async () => {
    service = await startWatchedService({
      now: clock.now,
      adaptProviders: (providers) => ({ ...providers, ledger: tap(providers.ledger) }),
    });
  });
  afterAll(() => service.close());

  it("counts a call once, though the commit's reply is lost", async () => {
    const bank = service.bank();
    await bank.retainAll(["Lunch is at noon", "Tea is at four"]);
    after = () => Promise.reject(new Error("The connection was lost"));
    await failureOf(bank.trend(1));
    after = async () => {};
    expect(service.logs.join()).toContain("Could not write bank activity");
    await bank.retain("Supper is at eight");
    expect(await bank.trend(1)).toMatchObject([{ retainCount: 3 }]);
  });

  it("does not store a report whose bank forgot something while it was being made", async () => {
    const bank = service.bank();
    await bank.retain("Lunch is at noon", { tags: ["private"] });
    after = async (result) => {
      if (Array.isArray(result) && result[0]?.tags === '["private"]') {
        after = async () => {};
        await bank.forget({ tags: ["private"] });
      }
    };
    expect((await bank.report())?.tagDistribution).toEqual({ private: 1 });
    expect((await bank.report(false))?.tagDistribution).toEqual({});
  });

  it("counts a search of several banks for those that answered, or for all if none did", async () => {
    const [kiln, other] = [service.bank(), service.bank()];
    await kiln.retain("The kiln fires on Mondays", { tags: ["kiln"] });
    await other.retain("Lunch is at noon");
    const search = { banks: [kiln.bankId, other.bankId], query: "When does the kiln fire?" };
    await service.client.recall({ ...search, tags: ["kiln"] });
    await service.client.recall({ ...search, tags: ["unused"] });
    expect(await kiln.trend(1)).toMatchObject([{ recallCount: 2, recallHitRate: 0.5 }]);
    expect(await other.trend(1)).toMatchObject([{ recallCount: 1, recallHitRate: 0 }]);
  });

  it("counts a bank of more than one page, and names its commonest tags only", async () => {
    const bank = service.bank();
    const crate = (index: number) => ({ content: `crate ${index}`, tags: ["all", `t${index}`] });
    await bank.retainAll(Array.from({ length: 260 }, (_, index) => crate(index)));
    const report = await bank.report();
    expect(report).toMatchObject({ totalMemories: 260, tagDistribution: { all: 260 } });
    expect(Object.keys(report?.tagDistribution ?? {})).toHaveLength(100);
  });
});
