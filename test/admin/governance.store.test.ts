import { rmSync } from "node:fs";
import { sql } from "kysely";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { DAY_MS } from "../../src/text/calendar.js";
import { createClock } from "../support/clock.js";
import { eventually } from "../support/eventually.js";
import { makeFolder } from "../support/service.js";
import { isAvailable, type Stack, selectStack } from "../support/stack.js";
import { type GovernedService, startGovernedService } from "./governed-service.js";

const STACK: Stack = { ledger: "postgres" };

describe.skipIf(!isAvailable(STACK))("governance on two replicas on PostgreSQL", () => {
  const clock = createClock();
  let dataDir: string;
  let first: GovernedService;
  let second: GovernedService;

  beforeAll(async () => {
    selectStack(STACK);
    dataDir = makeFolder();
    const lifecycle = { enabled: true, schedule: "0 3 * * *" };
    const options = { dataDir, now: clock.now, config: { lifecycle } };
    first = await startGovernedService(options);
    second = await startGovernedService(options);
  });
  afterAll(async () => {
    await Promise.all([first.close(), second.close()]);
    rmSync(dataDir, { recursive: true });
  });

  it("keeps the chains intact and append-only under concurrent writers", async () => {
    const writes = Array.from({ length: 24 }, async (_, index) => {
      const replica = index % 2 === 0 ? first : second;
      await replica.bank(`bank-${index % 3}`).retain(`Crate ${index}`);
      await replica.admin.runJob({ name: "outbox:graph" });
      expect((await replica.admin.verifyAudit({})).faults).toEqual([]);
    });
    await Promise.all(writes);
    const whole = { intact: true, chainCount: 4, recordCount: 51n };
    expect(await second.admin.verifyAudit({})).toMatchObject(whole);
    for (const statement of [
      sql`update audit_records set actor = ''`,
      sql`delete from audit_records`,
      sql`truncate audit_heads`,
    ]) {
      const attempt = first.providers.ledger.write(({ db }) => statement.execute(db));
      await expect(attempt).rejects.toThrow();
    }
  });

  it("runs a schedule once, under the holds of either, and restores for both", async () => {
    const bank = first.bank();
    const { bankId } = bank;
    const { memoryId } = await bank.retain("Oda keeps bees", { documentId: "oda" });
    await second.bank("held").retain("Lunch is at noon");
    await second.admin.setHold({ bankId: "held", holdId: "case-1" });
    clock.advance(91 * DAY_MS);
    await eventually(async () => (await first.admin.listJobs({})).jobs[0]?.lastOutcome).toMatch(
      /^[1-9]\d* archived, 0 deleted, 1 skipped$/,
    );
    expect(await bank.archived()).toEqual(["Oda keeps bees"]);
    expect(await bank.texts("Who keeps bees?")).toEqual([]);
    await second.admin.restoreMemories({ bankId, memoryIds: [memoryId] });
    expect(await bank.texts("Who keeps bees?")).toEqual(["Oda keeps bees"]);
    expect(await first.bank("held").records("bank.legal_hold.blocked")).toHaveLength(1);
  });
});
