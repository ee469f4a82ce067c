import { randomUUID } from "node:crypto";
import { sql } from "kysely";
import pg from "pg";
import { beforeEach, describe, expect, it, onTestFinished } from "vitest";
import { migrateLedger } from "../../../src/app/open-ledger.js";
import { parseConfig } from "../../../src/config/schema.js";
import { findBank } from "../../../src/ledger/banks.js";
import { findLastChange, insertChanges, loadChanges } from "../../../src/ledger/changes.js";
import { eraseMemories } from "../../../src/ledger/erase-memories.js";
import { MIGRATIONS } from "../../../src/ledger/migrate.js";
import { claimTasks, insertTasks } from "../../../src/ledger/outbox-tasks.js";
import { loadPage } from "../../../src/ledger/read-memories.js";
import { createDatabase } from "../../support/servers/postgres.js";
import { runSql } from "../../support/servers/postgres-client.js";
import { sharedServer } from "../../support/servers/shared.js";
import { addMemory, logger, NOW, open } from "./fixtures.js";

const server = sharedServer("postgres");

describe.skipIf(!server)("the PostgreSQL ledger", () => {
  const admin = server ?? { url: "" };
  let url: string;

  beforeEach(async () => {
    url = await createDatabase(admin);
  });

  async function openForTest(address = url, settings?: Record<string, unknown>) {
    const ledger = await open(address, settings);
    onTestFinished(() => ledger.close());
    return ledger;
  }

  const migrate = (settings = {}) =>
    migrateLedger(parseConfig({ database_url: url, ...settings }), logger);

  it("gives back what was written, with numbers as numbers", async () => {
    const ledger = await openForTest();
    const odd = `'"\\{a,b} NULL 租用`;
    const content = { text: `${odd} gate`, tags: [odd], sessionId: odd, metadata: { odd } };
    const version = await ledger.write((session) => addMemory(session, "b", "one", content));
    const page = { filter: { tags: [odd], sessionId: odd }, after: 0, limit: 5 };
    const [found] = await ledger.read((session) =>
      loadPage(session, { bankId: "b", model: "m" }, page),
    );
    expect(found).toMatchObject(version);
    expect(found?.embedding?.vectors).toEqual([Float32Array.of(0.6, 0.8)]);
    expect(await runSql(url, "select 1::bigint as global")).toEqual([{ global: "1" }]);
  });

  it("lets the writers of a new bank take turns across replicas", async () => {
    await runSql(
      url,
      `alter database ${nameOf(url)} set default_transaction_isolation = serializable`,
    );
    const settings = { escalation: { max_retries: 0 } };
    const [left, right] = [await openForTest(url, settings), await openForTest(url, settings)];
    const writes = Array.from({ length: 30 }, (_, index) =>
      (index % 2 ? left : right).write((session) =>
        addMemory(session, "b", `v${index}`, { sessionId: "s" }),
      ),
    );
    const turns = (await Promise.all(writes)).map((version) => version.turn);
    expect(new Set(turns).size).toBe(30);
    expect(await left.read((session) => findBank(session, "b"))).toMatchObject({
      memory_count: 30,
    });
  });

  it("gives each task to one claim, and no claim more than it asked for", async () => {
    const ledger = await openForTest();
    const versionIds = Array.from({ length: 200 }, (_, index) => `v${index}`);
    await ledger.write((session) =>
      insertTasks(session, { target: "t", bankId: "b", versionIds }, 0),
    );
    const claim = { target: "t", now: NOW, leasedUntil: NOW + 1, limit: 10 };
    const claims = await Promise.all(
      Array.from({ length: 8 }, () => ledger.write((session) => claimTasks(session, claim))),
    );
    expect(claims.map((tasks) => tasks.length)).toEqual(Array(8).fill(10));
    expect(new Set(claims.flat().map((task) => task.id)).size).toBe(80);
  });

  it("reads one bank's changes in order", async () => {
    const ledger = await openForTest();
    for (const bankId of ["b", "a", "bb", "b", "c"]) {
      await ledger.write((session) => insertChanges(session, bankId, [`${bankId}1`], NOW));
    }
    expect(await ledger.read((session) => findLastChange(session, "b"))).toBe(4);
    expect(await ledger.read((session) => loadChanges(session, "b", 1, 10))).toEqual([
      { id: 4, versionId: "b1" },
    ]);
  });

  it.each([
    ["off", "on"],
    ["remote_apply", "remote_apply"],
  ])("commits with synchronous_commit %s as %s", async (usual, used) => {
    await runSql(url, `alter database ${nameOf(url)} set synchronous_commit = ${usual}`);
    const ledger = await openForTest();
    const { rows } = await ledger.write(({ db }) => sql`show synchronous_commit`.execute(db));
    expect(rows).toEqual([{ synchronous_commit: used }]);
  });

  it("keeps no sample of a forgotten text in the planner's statistics", async () => {
    const ledger = await openForTest();
    const memoryIds = ["one", "two", "three"];
    for (const id of memoryIds) {
      const content = {
        text: `Ann: the vault word of Mr Quince is quince ${id}`,
        tags: ["quince"],
      };
      await ledger.write((session) => addMemory(session, "b", id, content));
    }
    await runSql(url, "analyze");
    await ledger.write((session) => eraseMemories(session, "b", { memoryIds }));
    const samples =
      "select attname from pg_stats where schemaname = 'public' and pg_stats::text ilike '%quinc%'";
    expect(await runSql(url, samples)).toEqual([]);
  });

  it("is migrated once when replicas start together", async () => {
    const [ledgers, reports] = await Promise.all([
      Promise.all(Array.from({ length: 5 }, () => openForTest())),
      Promise.all([migrate(), migrate()]),
    ]);
    expect(new Set(ledgers.map((ledger) => ledger.id)).size).toBe(1);
    expect(reports.some((report) => report.applied === 0)).toBe(true);
    expect(await runSql(url, "select from ledger_format")).toHaveLength(MIGRATIONS.length);
  });

  it("waits for `astrocyte migrate` when told to", async () => {
    const settings = { database_config: { migrate_on_start: false } };
    await expect(open(url, settings)).rejects.toThrow("Run `astrocyte migrate`");
    const formatVersion = MIGRATIONS.length;
    expect(await migrate(settings)).toEqual({ formatVersion, applied: formatVersion });
    expect((await openForTest(url, settings)).isShared).toBe(true);
  });

  it("needs no right to change the schema once it is current", async () => {
    await migrate();
    const limited = new URL(url);
    limited.username = `astrocyte_test_${randomUUID().slice(0, 8)}`;
    limited.password = randomUUID();
    await runSql(
      url,
      `create role ${limited.username} login password ${pg.escapeLiteral(limited.password)};
      revoke create on schema public from public;
      grant select, insert, update, delete on all tables in schema public to ${limited.username};
      grant usage on all sequences in schema public to ${limited.username}`,
    );
    onTestFinished(async () => {
      await runSql(url, `drop owned by ${limited.username}; drop role ${limited.username}`);
    });
    const ledger = await openForTest(limited.href);
    await ledger.write((session) => addMemory(session, "b", "one"));
    await ledger.write((session) => insertChanges(session, "b", ["one"], NOW));
  });

  it("refuses a later format, another encoding, and a database that does not exist", async () => {
    await migrate();
    await runSql(url, "insert into ledger_format values (1000)");
    await expect(open(url)).rejects.toThrow("Upgrade Astrocyte");
    const latin = await createDatabase(admin, "encoding 'LATIN1' locale 'C'");
    await expect(open(latin)).rejects.toThrow("its encoding is LATIN1");
    const absent = new URL(url);
    absent.pathname = "absent";
    await expect(open(absent.href)).rejects.toThrow('database "absent" does not exist');
  });
});

function nameOf(url: string): string {
  return new URL(url).pathname.slice(1);
}
