import type { Database } from "better-sqlite3";
import type { RowChange, RowWatcher } from "../ledger.js";

/** Each watched table, with the kind of change that it makes and the column that has its id. */
const WATCHED = [
  ["memories", "version", "id"],
  ["embeddings", "version", "version_id"],
  ["memory_usage", "usage", "memory_id"],
] as const;

const OPERATIONS = [
  ["insert", "new"],
  ["update", "old"],
  ["delete", "old"],
] as const;

/**
 * Reports changed rows through triggers, so that no way of writing can be missed. They are
 * temporary, and so no part of the file.
 */
export function watchRows(database: Database): RowWatcher {
  const listeners = new Set<(change: RowChange) => void>();
  database.function("row_changed", (kind: RowChange["kind"], bankId: string, id: string) => {
    for (const listener of listeners) {
      listener({ kind, bankId, id });
    }
    return null;
  });
  for (const [table, kind, column] of WATCHED) {
    for (const [operation, row] of OPERATIONS) {
      database.exec(`
        create temp trigger watch_${table}_${operation} after ${operation} on main.${table}
        begin select row_changed('${kind}', ${row}.bank_id, ${row}.${column}); end
      `);
    }
  }
  return (listener) => {
    listeners.add(listener);
    return () => void listeners.delete(listener);
  };
}
