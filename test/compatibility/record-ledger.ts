import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { sql } from "kysely";
import { expect, onTestFailed, onTestFinished, test } from "vitest";
import type { Ledger } from "../../src/ledger/ledger.js";
import { MIGRATIONS } from "../../src/ledger/migrate.js";
import { collect } from "../server/scripted-server.js";
import { createDatabase, startPostgres } from "../support/servers/postgres.js";
import { findProgram } from "../support/servers/programs.js";
import { makeFolder } from "../support/service.js";
import { readSchema } from "./read-schema.js";
import { startStage } from "./stage.js";
import { type Keepsakes, storedFormat } from "./stored-format.js";
import { playStory } from "./story.js";

const format = storedFormat(MIGRATIONS.length);

/** Comments, psql's own commands, and a setting that servers before version 17 lack. */
const UNPORTABLE_LINE = /^(--.*|\\.*|SET transaction_timeout.*|)\n/gm;

async function findEmptyTables(ledger: Ledger) {
  const empty: string[] = [];
  for (const table of (await readSchema(ledger)).tables) {
    const query = sql`select 1 from ${sql.table(table)} limit 1`;
    if ((await ledger.read(({ db }) => query.execute(db))).rows.length === 0) {
      empty.push(table);
    }
  }
  return empty;
}

async function record(dataDir: string, databaseUrl?: string) {
  const stage = await startStage({ dataDir, databaseUrl });
  try {
    const told = await playStory(stage);
    const { ledger } = stage.service.providers;
    const unused = ledger.isShared ? [] : ["changes"];
    expect(await findEmptyTables(ledger), "story.ts must fill every table").toEqual(unused);
    const keepsakes: Keepsakes = { closedAt: stage.clock.now(), ...told };
    const file = format.keepsakesFile(ledger.isShared ? "postgres" : "sqlite");
    writeFileSync(file, `${JSON.stringify(keepsakes)}\n`);
  } finally {
    await stage.close();
  }
}

/** From a copy, since an export adds to the audit log and the events. */
async function recordArchive(dataDir: string) {
  const stage = await startStage({ dataDir, startsAt: format.readKeepsakes("sqlite").closedAt });
  const exporting = stage.admin.exportBank({ bankId: "notes", includeEmbeddings: true });
  const replies = await collect(exporting).finally(stage.close);
  writeFileSync(format.archiveFile, `${replies.flatMap(({ lines }) => lines).join("\n")}\n`);
}

test("stores a ledger of the current format", async () => {
  const refusal = `${format.folder} exists. Delete it only if that format was never released`;
  expect(existsSync(format.folder), refusal).toBe(false);
  mkdirSync(format.folder);
  onTestFailed(() => rmSync(format.folder, { recursive: true }));
  const dataDir = makeFolder();
  onTestFinished(() => rmSync(dataDir, { recursive: true }));

  await record(dataDir);
  cpSync(dataDir, format.dataDir, { recursive: true });
  await recordArchive(dataDir);

  const postgres = await startPostgres();
  onTestFinished(() => postgres.close());
  const databaseUrl = await createDatabase(postgres.connection);
  await record(dataDir, databaseUrl);
  const flags = ["--inserts", "--no-owner", "--no-privileges"];
  const dump = execFileSync(findProgram("pg_dump"), [...flags, databaseUrl], { encoding: "utf8" });
  writeFileSync(format.dumpFile, dump.replace(UNPORTABLE_LINE, ""));
});
