import { isExpression, type SqlBool, sql } from "kysely";
import type { SqlDialect } from "../ledger.js";

export const sqliteDialect: SqlDialect = {
  triggerLanguage: "sql",
  binaryType: "blob",
  keyType: "text",
  serialType: "integer",
  // Without this, SQLite reuses the ids of deleted rows, and a late worker could finish a new task.
  serialKey: (column) => column.primaryKey().autoIncrement(),
  narrowTable: sql`without rowid`,
  // One connection does all the writing, so there is nobody to skip.
  skipLocked: sql``,
  isAnyOf(column, values) {
    const list = isExpression(values) ? values : JSON.stringify(values);
    return sql<SqlBool>`${sql.ref(column)} in (select value from json_each(${list}))`;
  },
  toList: (values) => JSON.stringify(values),
  isAmong: (column, subquery) => sql<SqlBool>`${sql.ref(column)} in ${subquery}`,
  jsonStrings: (json) => sql`json_each(${json})`,
  jsonElements: (json) => sql`json_each(${json})`,
};
