import { type SqlBool, sql } from "kysely";
import type { SqlDialect } from "../ledger.js";

export const postgresDialect: SqlDialect = {
  triggerLanguage: "plpgsql",
  binaryType: "bytea",
  // Byte order is also the one order that an upgrade of the system's libraries cannot change.
  keyType: sql`text collate "C"`,
  serialType: "bigserial",
  serialKey: (column) => column.primaryKey(),
  narrowTable: sql``,
  skipLocked: sql`for update skip locked`,
  isAnyOf: (column, values) => sql<SqlBool>`${sql.ref(column)} = any(${values})`,
  toList: (values) => values,
  // `in` may become a join that runs the subquery for each row, each time claiming further rows.
  isAmong: (column, subquery) => sql<SqlBool>`${sql.ref(column)} = any(array${subquery})`,
  jsonStrings: (json) => sql`json_array_elements_text(cast(${json} as json))`,
  jsonElements: (json) => sql`jsonb_array_elements(cast(${json} as jsonb))`,
};
