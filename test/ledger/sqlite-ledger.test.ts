import { rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { sql } from "kysely";
import { afterEach, beforeEach, describe, expect, it } from "vitest";
import type { Ledger, Session } from "../../src/ledger/ledger.js";
import { MIGRATIONS, migrate } from "../../src/ledger/migrate.js";
import { openSqliteLedger } from "../../src/ledger/sqlite/open-sqlite-ledger.js";
import { createLogger } from "../../src/telemetry/logger.js";
import { bytesIn } from "../support/files.js";
import { makeFolder } from "../support/service.js";

const logger = createLogger({ level: "silent", format: "text" });
let folder: string;
let path: string;
let ledger: Ledger;

beforeEach(async () => {
  folder = makeFolder();
  path = join(folder, "ledger.db");
  ledger = await openSqliteLedger(path, logger);
});
afterEach(async () => {
  await ledger.close();
  rmSync(folder, { recursive: true });
});

const run = (statement: ReturnType<typeof sql>) =>
  ledger.write(async ({ db }) => (await statement.execute(db)).rows);

describe("erasing", () => {
  it("leaves no copy of a deleted row, however pages were rebalanced", async () => {
    const count = 12_000;
    const numbers = fc.sample(fc.noBias(fc.nat(1e9)), { seed: 7, numRuns: count });
    const rows = numbers.map((number, id) => ({ id, number, marker: `zq${number}x${id}qz` }));
    const shuffled = rows.toSorted((left, right) => (left.number % 9973) - (right.number % 9973));
    const deleted = shuffled.slice(0, count * 0.8);
    await run(sql`create table churn (id integer primary key, marker text unique, padding text)`);
    await ledger.write(async ({ db }) => {
      for (const { id, marker, number } of rows) {
        await sql`insert into churn values (${id}, ${marker}, ${"x".repeat(number % 900)})`.execute(
          db,
        );
      }
    });
    for (let start = 0; start < deleted.length; start += 400) {
      await ledger.write(async ({ db }) => {
        for (const { id } of deleted.slice(start, start + 400)) {
          await sql`delete from churn where id = ${id}`.execute(db);
        }
      });
    }
    await ledger.eraseResidue();

    const onDisk = new Set(
      bytesIn(folder)
        .toString("latin1")
        .match(/zq\d+x\d+qz/g),
    );
    expect(deleted.filter(({ marker }) => onDisk.has(marker))).toEqual([]);
    expect(onDisk.size).toBe(count - deleted.length);
    await ledger.close();
    ledger = await openSqliteLedger(path, logger);
    expect(await run(sql`pragma integrity_check`)).toEqual([{ integrity_check: "ok" }]);
  });
});

describe("opening", () => {
  it("syncs each commit, and keeps the file private", async () => {
    expect(await run(sql`pragma synchronous`)).toEqual([{ synchronous: 2 }]);
    expect(statSync(path).mode & 0o077).toBe(0);
  });

  it("names a file that is not a ledger", async () => {
    const other = join(folder, "notes.txt");
    writeFileSync(other, "These are notes, and not a database. ".repeat(20));
    await expect(openSqliteLedger(other, logger)).rejects.toThrow(/notes\.txt.*not a database/);
  });

  it("reports a full disk as unavailable, and works again when there is room", async () => {
    const grow = sql`insert into ledger_identity values (${"x".repeat(500_000)})`;
    await run(sql`pragma max_page_count = 1`);
    await expect(run(grow)).rejects.toMatchObject({ message: "The ledger is unavailable" });
    await run(sql`pragma max_page_count = 100000`);
    await expect(run(grow)).resolves.toEqual([]);
  });
});

describe("migrations", () => {
  const addTable = async ({ db }: Session) => void (await sql`create table later (x)`.execute(db));

  it("run once each, and a release refuses a newer ledger", async () => {
    const upgrade = () => ledger.write((session) => migrate(session, [...MIGRATIONS, addTable]));
    expect([await upgrade(), await upgrade()]).toEqual([1, 0]);
    await expect(ledger.write(migrate)).rejects.toThrow("Upgrade Astrocyte");
  });

  it("change nothing when one fails", async () => {
    const broken = () => Promise.reject(new Error("broken"));
    await expect(
      ledger.write((session) => migrate(session, [...MIGRATIONS, addTable, broken])),
    ).rejects.toThrow("broken");
    expect(await run(sql`select name from sqlite_master where name = 'later'`)).toEqual([]);
    expect(await ledger.write(migrate)).toBe(0);
  });
});
