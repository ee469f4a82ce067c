import { sql } from "kysely";
import type { Ledger } from "../../src/ledger/ledger.js";

interface Part {
  owner: string;
  definition: string;
}

const SQLITE_PARTS = sql<Part>`
  select tables.name as owner, concat_ws(' ', columns.name, columns.type, "notnull", pk) as definition
  from sqlite_schema as tables, pragma_table_info(tables.name) as columns
  where tables.type = 'table' and tables.name not like 'sqlite%'
  union all
  select tbl_name, sql from sqlite_schema where type in ('index', 'trigger') and sql is not null`;

/** The tables of the keyword and vector indexes are no part of the ledger. */
const POSTGRES_PARTS = sql<Part>`
  select * from (
    select table_name::text as owner, concat_ws(' ', column_name, data_type, is_nullable) as definition
    from information_schema.columns where table_schema = 'public'
    union all
    select tablename::text, indexdef from pg_indexes where schemaname = 'public'
  ) as parts where not starts_with(owner, 'astrocyte_')`;

/** The names of a ledger's tables, and a sorted line for each of their columns and indexes. */
export async function readSchema(ledger: Ledger) {
  const query = ledger.isShared ? POSTGRES_PARTS : SQLITE_PARTS;
  const { rows } = await ledger.read(({ db }) => query.execute(db));
  return {
    tables: [...new Set(rows.map(({ owner }) => owner))].sort(),
    lines: rows.map(({ owner, definition }) => `${owner}: ${definition}`).sort(),
  };
}
