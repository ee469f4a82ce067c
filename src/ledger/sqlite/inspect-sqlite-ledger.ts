import { existsSync } from "node:fs";
import Database from "better-sqlite3";
import { describeError } from "../../errors/describe-error.js";
import { StartupError } from "../../errors/startup-error.js";
import { refuseNewerFormat } from "../migrate.js";

/** Long enough for a server that is just exiting to let go of the file. */
const LOCK_WAIT_MS = 500;

/** What can be told of a SQLite ledger without changing it: its format version, or why not. */
export type SqliteLedgerState = number | "absent" | "held";

function readVersion(database: Database.Database): number {
  const table = database.prepare("select 1 from sqlite_master where name = 'ledger_format'").get();
  const latest = "select max(version) from ledger_format";
  return table === undefined ? 0 : Number(database.prepare(latest).pluck().get());
}

/** Throws a `StartupError` for a file that this release cannot read. */
export function inspectSqliteLedger(path: string): SqliteLedgerState {
  if (!existsSync(path)) {
    return "absent";
  }
  let database: Database.Database | undefined;
  let version: number;
  try {
    // A connection that may write would checkpoint as it closed, and leave residue unerased.
    database = new Database(path, { readonly: true, timeout: LOCK_WAIT_MS });
    version = readVersion(database);
  } catch (error) {
    if (error instanceof Database.SqliteError && error.code === "SQLITE_BUSY") {
      return "held";
    }
    throw new StartupError(`Cannot open the ledger at ${path}: ${describeError(error)}.`);
  } finally {
    database?.close();
  }
  refuseNewerFormat(version);
  return version;
}
