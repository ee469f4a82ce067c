import { randomUUID } from "node:crypto";
import { sql } from "kysely";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { loadCensusRows, loadExcerpts } from "../../../src/ledger/analytics/census-rows.js";
import {
  archiveVersions,
  findArchivedDocument,
  loadArchivePage,
} from "../../../src/ledger/archive.js";
import { findNextRange, loadAges } from "../../../src/ledger/archive-ages.js";
import { restoreArchived } from "../../../src/ledger/archive-restore.js";
import { openBankWriter } from "../../../src/ledger/bank-writer.js";
import { openBank } from "../../../src/ledger/banks.js";
import { findLastChange, loadChanges } from "../../../src/ledger/changes.js";
import { claimJob } from "../../../src/ledger/derivation/job-claims.js";
import { queueJobs } from "../../../src/ledger/derivation/queue-jobs.js";
import { findSuccessors } from "../../../src/ledger/derivation/successors.js";
import { findTwin } from "../../../src/ledger/duplicates.js";
import { eraseMemories, findErasable } from "../../../src/ledger/erase-memories.js";
import { deleteExpired } from "../../../src/ledger/expiry.js";
import { findKey } from "../../../src/ledger/idempotency-keys.js";
import { loadStamps } from "../../../src/ledger/index-audit.js";
import type { Ledger, Session } from "../../../src/ledger/ledger.js";
import { deleteLessons, findLessons } from "../../../src/ledger/lessons.js";
import { loadMentions, loadRecentOpenings } from "../../../src/ledger/link-sources.js";
import { loadLinks } from "../../../src/ledger/links.js";
import * as outbox from "../../../src/ledger/outbox-tasks.js";
import * as read from "../../../src/ledger/read-memories.js";
import { countTerms } from "../../../src/ledger/term-statistics.js";
import { addUsage } from "../../../src/ledger/usage.js";
import { STILL_CURRENT } from "../../../src/spi/index-entry.js";
import { createDatabase } from "../../support/servers/postgres.js";
import { runSql } from "../../support/servers/postgres-client.js";
import { sharedServer } from "../../support/servers/shared.js";
import { AUTHOR, addMemory, NOW, open } from "./fixtures.js";

const server = sharedServer("postgres");
const ROWS = 20_000;
const scope = { bankId: "big", model: "m" };
const numbers = Array.from({ length: 50 }, (_, index) => 1 + index * 397);
const ids = numbers.map((number) => `v${number}`);
const turns = numbers.map((number) => [`s${number % 100}`, number] as const);
const usage = ids.map((memoryId) => ({ memoryId, recalls: 1, feedback: 0, recalledAt: NOW }));

const QUERIES: Record<string, (session: Session) => Promise<unknown>> = {
  loadVersions: (session) => read.loadVersions(session, scope, ids),
  loadMemories: (session) => read.loadMemories(session, scope, ids),
  loadRevisions: (session) => read.loadRevisions(session, "big", ids),
  loadTurns: (session) => read.loadTurns(session, scope, turns),
  loadPage: (session) => read.loadPage(session, scope, { filter: {}, after: 9000, limit: 50 }),
  loadStamps: (session) => loadStamps(session, { ...scope, after: "v5", limit: 50 }),
  findLatest: (session) => read.findLatest(session, "big", {}, 50),
  findDocument: (session) => read.findDocument(session, "big", "d777"),
  findTwin: (session) => findTwin(session, "big", "f777", { from: -Infinity, to: Infinity }),
  findKey: (session) => findKey(session, "big", "k777"),
  lastTurn: async (session) => (await openBankWriter(session, "big", NOW, AUTHOR)).lastTurn("s7"),
  addMemory: (session) => addMemory(session, "big", "new", { sessionId: "s7" }),
  addUsage: (session) => addUsage(session, "big", usage),
  loadLinks: (session) => loadLinks(session, "big", ids),
  loadMentions: (session) => loadMentions(session, "big", ids),
  loadRecentOpenings: (session) =>
    loadRecentOpenings(session, { ...scope, dimensions: 1, before: 9000, limit: 50 }),
  findLessons: (session) => findLessons(session, "big", ids, 8),
  deleteLessons: async (session) =>
    deleteLessons(session, "big", await findLessons(session, "big", ["k7"])),
  countTerms: (session) => countTerms(session, "big", ids),
  findLastChange: (session) => findLastChange(session, "big"),
  loadChanges: (session) => loadChanges(session, "big", 100, 50),
  findLastChangeElsewhere: (session) => findLastChange(session, "none"),
  loadChangesElsewhere: (session) => loadChanges(session, "absent", 0, 50),
  hasDueTasks: (session) => outbox.hasDueTasks(session, "keyword", -1),
  claimTasks: (session) =>
    outbox.claimTasks(session, { target: "keyword", now: NOW, leasedUntil: NOW + 1, limit: 50 }),
  deleteTasks: (session) => outbox.deleteTasks(session, numbers),
  findLaggingTargets: (session) => outbox.findLaggingTargets(session, "big", ["keyword", "graph"]),
  findLaggingElsewhere: (session) => outbox.findLaggingTargets(session, "none", ["keyword"]),
  findErasable: (session) => findErasable(session, "big", { documentId: "d777" }),
  erase: (session) => eraseMemories(session, "big", { memoryIds: ids }),
  findNextRange: (session) => findNextRange(session, "big", 9000, 50),
  loadAges: (session) => loadAges(session, "big", { after: 9000, through: 9050 }),
  findArchivedDocument: (session) => findArchivedDocument(session, "big", "d777"),
  archiveAndRestore: async (session) => {
    const bank = { ...(await openBank(session, "big", NOW, AUTHOR)), last_sequence: 2 * ROWS };
    await archiveVersions(session, bank, ids);
    await loadArchivePage(session, "big", { after: "", limit: 50 });
    await restoreArchived(session, bank, ids, randomUUID);
  },
  queueJobs: (session) =>
    queueJobs(session, { bankId: "big", kind: "extract", versionIds: ids, now: NOW }),
  claimJob: (session) => claimJob(session, { id: "claim", now: NOW, leasedUntil: NOW + 1 }),
  findSuccessors: (session) => findSuccessors(session, "big", ids, {}),
  loadCensusRows: (session) =>
    loadCensusRows(session, "big", {
      after: { memory_id: "v5", version: 1 },
      limit: 50,
      withSizes: true,
    }),
  loadExcerpts: (session) => loadExcerpts(session, "big", ids, 100),
  deleteExpired: (session) => deleteExpired(session, "idempotency_keys", NOW, 50),
  deleteExpiredChanges: (session) => deleteExpired(session, "changes", NOW, 50),
};

/** Fills each table with a row for each number `n`, in the bank that `bank` gives for it. */
function fill(bank: string, count: number): string {
  const rows = `from generate_series(1, ${count}) as n`;
  return `
    insert into memories (bank_id, id, memory_id, version, sequence, revision, valid_from,
      valid_until, said_at, time_zone, session_id, turn, document_id, source, content_type,
      fact_type, category, importance, fingerprint, speaker, term_count, tags, metadata,
      metadata_tokens, dates, links, derived_from, terms, text)
    select ${bank}, 'v' || n, 'v' || n, 1, n + 1, 1, 0, ${STILL_CURRENT}, n, 'UTC', 's' || n % 100, n,
      'd' || n, '', 'text', 'world', '', 0.5, 'f' || n, '', 1, '[]', '{}', '[]', '[]', '[]',
      '[]', 'v' || n, repeat('x', 100) ${rows};
    insert into embeddings select ${bank}, 'v' || n, 'm', '[{}]', 'four' ${rows};
    insert into terms select ${bank}, 'v' || n, 1 ${rows};
    insert into memory_links select ${bank}, 'v' || n, '[]' ${rows};
    insert into mentions select ${bank}, 'e' || n, 'v' || n, 1 ${rows};
    insert into lessons select ${bank}, 'l' || n, n, '[]', '{"id": "l' || n || '", "terms": ["k' || n || '"]}' ${rows};
    insert into lesson_keys select ${bank}, 'k' || n, 'l' || n ${rows};
    insert into memory_usage select ${bank}, 'v' || n, 1, 0, 0 ${rows};
    insert into idempotency_keys select ${bank}, 'k' || n, n, '', 'v' || n, 0 ${rows};
    insert into derivation_jobs select ${bank}, 'v' || n, 'extract', 'v' || n,
      case when n % 2 = 0 then 'done' else 'pending' end, n, '', 0, '', 0, 0 ${rows};
    insert into lineage select ${bank}, 'v' || n, 'fact' || n ${rows};
    insert into successors select ${bank}, 'v' || n, 'v' || n + 1 ${rows};
    insert into changes (bank_id, version_id, created_at) select ${bank}, 'v' || n, n ${rows};
    insert into outbox (target, bank_id, version_id, available_at, attempts, overdue, queued_at)
    select 'keyword', ${bank}, 'v' || n, 0, 0, 1, 0 ${rows};`;
}

const big = fill("'big'", ROWS);
const HISTORIES = {
  "that autovacuum has not yet seen": big,
  "with statistics from when it was young": `${fill("'early'", 60)} analyze; ${big}`,
  "in a bank that the statistics have not met": `${fill("'old' || n % 3", 3000)} analyze; ${big}`,
  "among many small banks": `${fill("'small' || n", 3000)} ${big} analyze;`,
};

/** How many rows and index entries the transaction has read. */
async function countReads({ db }: Session): Promise<number> {
  const { rows } = await sql<{ total: number }>`
    select sum(pg_stat_get_xact_tuples_returned(oid))::bigint as total
    from pg_class where relnamespace = 'public'::regnamespace`.execute(db);
  return rows[0]?.total ?? Number.NaN;
}

describe.skipIf(!server).each(Object.entries(HISTORIES))("a large ledger %s", (_, history) => {
  let ledger: Ledger;

  beforeAll(async () => {
    const url = await createDatabase(server ?? { url: "" });
    ledger = await open(url);
    for (const { tablename } of await runSql(
      url,
      "select * from pg_tables where schemaname = 'public'",
    )) {
      await runSql(url, `alter table ${tablename} set (autovacuum_enabled = off)`);
    }
    await runSql(url, history);
  });
  afterAll(() => ledger.close());

  it("answers each query without reading through the bank", async () => {
    const reads: Record<string, number> = {};
    for (const [name, query] of Object.entries(QUERIES)) {
      await ledger.write(async (session) => {
        await sql`savepoint untouched`.execute(session.db);
        const before = await countReads(session);
        await query(session);
        reads[name] = (await countReads(session)) - before;
        await sql`rollback to untouched`.execute(session.db);
      });
    }
    expect(Object.entries(reads).filter(([, count]) => !(count < ROWS / 20))).toEqual([]);
  });
});
