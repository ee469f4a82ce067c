import { rmSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { bankOn } from "../support/bank.js";
import { bankWith, outcomeOf } from "../support/policy.js";
import { makeFolder, startTestService, type TestService } from "../support/service.js";
import { isAvailable, type Stack, selectStack } from "../support/stack.js";

const STACK: Stack = { ledger: "postgres" };

describe.skipIf(!isAvailable(STACK))("policy on two replicas", () => {
  let dataDir: string;
  let first: TestService;
  let second: TestService;

  const onBoth = <Result>(call: (replica: TestService, index: number) => Promise<Result>) =>
    Promise.all(Array.from({ length: 16 }, (_, index) => call(index % 2 ? first : second, index)));
  const passed = (outcomes: string[]) => {
    expect(outcomes.filter((outcome) => !/^(ok|RATE_LIMITED|QUOTA)/.test(outcome))).toEqual([]);
    return outcomes.filter((outcome) => outcome === "ok").length;
  };

  beforeAll(async () => {
    selectStack(STACK);
    dataDir = makeFolder();
    const config = { homeostasis: { rate_limits: { recall_per_minute: 5 } } };
    const options = { dataDir, config, now: () => Date.parse("2025-03-04T12:00:00Z") };
    [first, second] = await Promise.all([startTestService(options), startTestService(options)]);
  });
  afterAll(async () => {
    await Promise.all([first.close(), second.close()]);
    rmSync(dataDir, { recursive: true });
  });

  it("admits exactly the quota", async () => {
    const bank = await bankWith(first, { homeostasis: { quotas: { retain_per_day: 5 } } });
    const outcomes = await onBoth((replica, index) =>
      outcomeOf(bankOn(replica, bank.bankId).retain(`Note ${index}`)),
    );
    expect(passed(outcomes)).toBe(5);
    expect(await bank.stored()).toHaveLength(5);
  });

  it("admits exactly the bucket, in whatever order banks are named", async () => {
    const ids = [(await bankWith(first, {})).bankId, (await bankWith(first, {})).bankId];
    const outcomes = await onBoth(({ client }, index) =>
      outcomeOf(client.recall({ banks: index % 2 ? ids : ids.toReversed(), query: "kiln" })),
    );
    expect(passed(outcomes)).toBe(5);
  });

  it("keeps no count for a bank that does not exist", async () => {
    await bankOn(first, "made-up").recall("kiln");
    const rows = await first.providers.ledger.read(({ db }) =>
      db.selectFrom("meters").selectAll().where("bank_id", "=", "made-up").execute(),
    );
    expect(rows).toEqual([]);
  });

  it("collapses rewordings", async () => {
    const bank = await bankWith(first, {
      signal_quality: { dedup: { similarity_threshold: 0.9 } },
    });
    await onBoth((replica, index) =>
      bankOn(replica, bank.bankId).retain(`${index % 2 ? "The kiln" : "Kiln"} fires on Mondays`),
    );
    expect(await bank.stored()).toHaveLength(1);
  });
});
