import { sql } from "kysely";
import { beforeEach, describe, expect, it, onTestFinished } from "vitest";
import { describeError } from "../../../src/errors/describe-error.js";
import { TimeLimitError } from "../../../src/errors/time-limit.js";
import { findBank, openBank } from "../../../src/ledger/banks.js";
import type { Ledger, Session } from "../../../src/ledger/ledger.js";
import { eventually } from "../../support/eventually.js";
import { createDatabase, startPostgres } from "../../support/servers/postgres.js";
import { runSql } from "../../support/servers/postgres-client.js";
import { startRelay } from "../../support/servers/postgres-relay.js";
import { sharedServer } from "../../support/servers/shared.js";
import { ServerUnavailable } from "../../support/servers/test-server.js";
import { AUTHOR, addMemory, NOW, open } from "./fixtures.js";

const server = sharedServer("postgres");
const UNAVAILABLE = { message: "The ledger is unavailable" };
const IMPATIENT = { escalation: { timeout_seconds: 2 } };

function isTimeout(error: unknown): boolean {
  return error instanceof TimeLimitError || (error instanceof Error && isTimeout(error.cause));
}

async function expectTimeout(call: Promise<unknown>): Promise<void> {
  await expect(call).rejects.toMatchObject(UNAVAILABLE);
  await expect(call).rejects.toSatisfy(isTimeout);
}

function countMemories(ledger: Ledger): Promise<number | undefined> {
  return ledger.read((session) => findBank(session, "b")).then((bank) => bank?.memory_count);
}

function raise({ db }: Session, condition: string) {
  return sql.raw(`do $$ begin raise ${condition}; end $$`).execute(db);
}

function createGate() {
  let open = () => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { open, opened };
}

describe.skipIf(!server)("a PostgreSQL ledger in trouble", () => {
  let url: string;

  beforeEach(async () => {
    url = await createDatabase(server ?? { url: "" });
  });

  async function openForTest(address: string, settings?: Record<string, unknown>) {
    const ledger = await open(address, settings);
    onTestFinished(() => ledger.close());
    return ledger;
  }

  it("is unavailable when the server dies mid-transaction, and recovers with it", async (test) => {
    const own = await startPostgres({ needsControl: true }).catch((error) =>
      error instanceof ServerUnavailable ? test.skip(error.message) : Promise.reject(error),
    );
    onTestFinished(() => own.close());
    const ledger = await openForTest(own.connection.url);
    await ledger.write((session) => addMemory(session, "b", "kept"));
    await Promise.all([countMemories(ledger), countMemories(ledger)]);

    const interrupted = ledger.write(async (session) => {
      await addMemory(session, "b", "lost");
      await own.control?.stop();
      await addMemory(session, "b", "never");
    });
    await expect(interrupted).rejects.toMatchObject(UNAVAILABLE);
    await expect(countMemories(ledger)).rejects.toMatchObject(UNAVAILABLE);

    await own.control?.start();
    await ledger.write((session) => addMemory(session, "b", "later"));
    expect(await countMemories(ledger)).toBe(2);
  });

  it("runs a transaction again if its connection ended before the commit", async () => {
    const ledger = await openForTest(url);
    let runs = 0;
    await ledger.write(async (session) => {
      await addMemory(session, "b", `run-${++runs}`);
      if (runs === 1) {
        await sql`select pg_terminate_backend(pg_backend_pid())`.execute(session.db);
      }
    });
    expect([runs, await countMemories(ledger)]).toEqual([2, 1]);
  });

  it("does not repeat a commit whose answer was lost", async () => {
    const relay = await startRelay(url);
    onTestFinished(relay.close);
    const ledger = await openForTest(relay.url);
    let runs = 0;
    relay.losesCommitAnswer = true;
    const write = ledger.write((session) => addMemory(session, "b", `run-${++runs}`));
    await expect(write).rejects.toMatchObject(UNAVAILABLE);
    expect([runs, await countMemories(ledger)]).toEqual([1, 1]);
  });

  it("lets both sides of a deadlock finish", async () => {
    const ledger = await openForTest(url);
    const gates = { a: createGate(), b: createGate() };
    const cross = (first: "a" | "b", second: "a" | "b") =>
      ledger.write(async (session) => {
        await openBank(session, first, NOW, AUTHOR);
        gates[first].open();
        await gates[second].opened;
        return (await openBank(session, second, NOW, AUTHOR)).id;
      });
    expect(await Promise.all([cross("a", "b"), cross("b", "a")])).toEqual(["b", "a"]);
  });

  it.each(["serialization_failure", "disk_full", "read_only_sql_transaction", "admin_shutdown"])(
    "gives up on %s after the configured retries",
    async (condition) => {
      const ledger = await openForTest(url, { escalation: { max_retries: 3 } });
      let runs = 0;
      const write = ledger.write((session) => {
        runs++;
        return raise(session, condition);
      });
      await expect(write).rejects.toMatchObject(UNAVAILABLE);
      await expect(write).rejects.not.toSatisfy(isTimeout);
      expect(runs).toBe(4);
    },
  );

  it("times out on a frozen server, whether connected or connecting", async () => {
    const relay = await startRelay(url);
    onTestFinished(relay.close);
    const ledger = await openForTest(relay.url, IMPATIENT);
    relay.isFrozen = true;
    const calls = [
      countMemories(ledger),
      ledger.write((session) => openBank(session, "b", NOW, AUTHOR)),
    ];
    await Promise.all(calls.map(expectTimeout));
    relay.isFrozen = false;
    expect(await countMemories(ledger)).toBeUndefined();
  });

  it("times out on a slow statement", async () => {
    const ledger = await openForTest(url, IMPATIENT);
    await expectTimeout(ledger.read(({ db }) => sql`select pg_sleep(600)`.execute(db)));
  });

  it("times out on a busy pool, and frees the bank that a frozen replica holds", async () => {
    const frozen = await openForTest(url, { ...IMPATIENT, database_config: { pool_size: 1 } });
    const other = await openForTest(url, { escalation: { timeout_seconds: 60 } });
    const [holding, thaw] = [createGate(), createGate()];
    const stalled = frozen.write(async (session) => {
      await addMemory(session, "b", "stalled");
      holding.open();
      await thaw.opened;
    });
    await holding.opened;
    await expectTimeout(countMemories(frozen));
    await other.write((session) => addMemory(session, "b", "other"));
    const waiting =
      "select from pg_stat_activity where datname = current_database() and state like 'idle in%'";
    await eventually(() => runSql(url, waiting)).toEqual([]);
    thaw.open();
    await expectTimeout(stalled);
    expect(await countMemories(frozen)).toBe(1);
  });

  it("passes on other errors, without the values in them", async () => {
    const ledger = await openForTest(url);
    const error = await ledger
      .write(({ db }) => sql`select cast(${"quince"} as integer)`.execute(db))
      .catch(describeError);
    expect(error).toBe('invalid input syntax for type integer: "…"');
  });

  it("does not report a commit that the server turned into a rollback", async () => {
    const ledger = await openForTest(url);
    const write = ledger.write((session) => raise(session, "division_by_zero").catch(() => {}));
    await expect(write).rejects.toThrow("after a statement had failed");
  });
});
