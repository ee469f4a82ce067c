import { closeSync, existsSync, mkdirSync, openSync } from "node:fs";
import { dirname } from "node:path";
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import Database from "better-sqlite3";
import { Kysely, type SqliteDatabase, SqliteDialect } from "kysely";
import { LRUCache } from "lru-cache";
import { describeError } from "../../errors/describe-error.js";
import { unavailable } from "../../errors/service-error.js";
import { StartupError } from "../../errors/startup-error.js";
import type { Logger } from "../../telemetry/logger.js";
import type { Ledger } from "../ledger.js";
import { readLedgerId } from "../ledger-id.js";
import { migrate } from "../migrate.js";
import type { Schema } from "../schema.js";
import { createCheckpointer } from "./checkpoint.js";
import { copyDatabase, removeStaleCopies } from "./copy-database.js";
import { sqliteDialect as dialect } from "./sqlite-dialect.js";
import { watchRows } from "./watch-rows.js";

const PRAGMAS = [
  // One process owns the file, since its indexes live in that process's memory.
  "locking_mode = EXCLUSIVE",
  // Five 384-dimension vectors fit a page of this size, where half the size holds only two.
  "page_size = 8192",
  "journal_mode = WAL",
  // A reply promises that the write survives a power cut, so each commit is synced.
  "synchronous = FULL",
  "fullfsync = ON",
  "secure_delete = ON",
  // Sorting must not spill memory text into files that forgetting cannot reach.
  "temp_store = MEMORY",
];

/** Long enough for a predecessor that is just exiting to let go of the file. */
const LOCK_WAIT_MS = 2000;

/** More than the distinct statements that the queries make under ordinary traffic. */
const CACHED_STATEMENTS = 256;

/** Failures of the disk rather than of a query. */
const STORAGE_FAILURE = /^SQLITE_(FULL|IOERR|READONLY|CANTOPEN|BUSY|NOMEM)/;

function openDatabase(path: string): Database.Database {
  let database: Database.Database | undefined;
  try {
    // Memories are private, and SQLite gives its log the permissions of the main file.
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    if (!existsSync(path)) {
      closeSync(openSync(path, "a", 0o600));
    }
    database = new Database(path, { timeout: LOCK_WAIT_MS });
    for (const pragma of PRAGMAS) {
      database.pragma(pragma);
    }
    return database;
  } catch (error) {
    database?.close();
    const isLocked = error instanceof Database.SqliteError && error.code === "SQLITE_BUSY";
    const cause = isLocked ? "another process is using it" : describeError(error);
    throw new StartupError(`Cannot open the ledger at ${path}: ${cause}.`);
  }
}

function withStatementCache(database: Database.Database): SqliteDatabase {
  const statements = new LRUCache<string, Database.Statement>({
    max: CACHED_STATEMENTS,
    memoMethod: (source) => database.prepare(source),
  });
  return {
    get inTransaction() {
      return database.inTransaction;
    },
    prepare: (source) => statements.memo(source),
    close: () => database.close(),
  };
}

function translateError(error: unknown): never {
  if (error instanceof Database.SqliteError && STORAGE_FAILURE.test(error.code)) {
    throw unavailable("The ledger", error);
  }
  throw error;
}

/** Opens the ledger in a SQLite file, creating and migrating it as needed. */
export async function openSqliteLedger(path: string, logger: Logger): Promise<Ledger> {
  const database = openDatabase(path);
  const checkpointer = createCheckpointer(database);
  const db = new Kysely<Schema>({
    dialect: new SqliteDialect({ database: withStatementCache(database) }),
  });

  function betweenTransactions(work: () => void): Promise<void> {
    return db.connection().execute(async () => work());
  }

  async function checkpointOrWarn(): Promise<void> {
    // What was committed is safe in the log, so a failure here is no reason to fail a write.
    await betweenTransactions(checkpointer.run).catch((error) => {
      logger.warn({ cause: describeError(error) }, "Could not checkpoint the ledger");
    });
  }

  const ledger: Omit<Ledger, "id"> = {
    isShared: false,
    read: (work) => work({ db, dialect }).catch(translateError),
    async write(work) {
      const result = await db
        .transaction()
        .execute((transaction) => work({ db: transaction, dialect }))
        .catch(translateError);
      if (checkpointer.isDue()) {
        // Calls that have waited for the transaction need not wait for this too.
        await yieldToEventLoop();
        await checkpointOrWarn();
      }
      return result;
    },
    eraseResidue: () =>
      betweenTransactions(() => {
        checkpointer.run();
        // Cached pages still hold their residue, and would write it back when next changed.
        database.pragma("shrink_memory");
      }).catch(translateError),
    copy: (signal) => copyDatabase(database, signal),
    async close() {
      await checkpointOrWarn();
      await db.destroy();
      checkpointer.close();
    },
  };

  try {
    await ledger.write(async (session) => {
      await migrate(session);
      // Whoever held these leases was the file's last owner, and is gone.
      await session.db.updateTable("outbox").set({ available_at: 0 }).execute();
      await session.db.updateTable("index_states").set({ leased_until: 0 }).execute();
    });
    removeStaleCopies(path);
    // A crash may have come between a forget and its checkpoint.
    await ledger.eraseResidue();
    return { ...ledger, id: await ledger.read(readLedgerId), watch: watchRows(database) };
  } catch (error) {
    await ledger.close();
    throw error;
  }
}
