import { randomUUID } from "node:crypto";
import type { Query } from "../../postgres/connection.js";
import type { Database } from "../../postgres/database.js";
import { PostgresError } from "../../postgres/postgres-error.js";
import { RejectedError } from "../../spi/index-store.js";

/** The key of the advisory lock for making tables and extensions: "Asti" in ASCII. */
const SCHEMA_LOCK = 0x41_73_74_69;

const UNDEFINED_TABLE = "42P01";

/** A table of entries. Each takes one row or several, its parts, which are numbered from 0. */
export interface EntryTable {
  readonly name: string;
  /** The type of `content`, the column that is searched. */
  readonly contentType: string;
  /** What follows `using` in each index that searches need. */
  readonly indexes: readonly string[];
  /** Creates what the table depends on. */
  readonly setUp?: (query: Query) => Promise<void>;
}

export interface PrepareOptions {
  readonly namespace: string;
  readonly mayCreate: boolean;
  readonly signal: AbortSignal;
}

/** A namespace's identity is the id of a row with part -1, so whatever wipes the entries wipes it. */
function selectIdentity({ name }: EntryTable): string {
  return `select id from ${name} where namespace = $1 and part = -1`;
}

async function createTable(query: Query, table: EntryTable): Promise<void> {
  const { name } = table;
  await table.setUp?.(query);
  await query(`
    create table ${name} (
      namespace text collate "C" not null,
      bank_id text collate "C" not null,
      id text collate "C" not null,
      part integer not null,
      revision bigint,
      said_at bigint,
      valid_from bigint,
      valid_until bigint,
      length integer,
      labels tsvector,
      content ${table.contentType},
      primary key (namespace, bank_id, id, part)
    );
    alter table ${name} alter content set statistics 0;
    create unique index on ${name} (namespace) where part = -1`);
  for (const index of table.indexes) {
    await query(`create index on ${name} using ${index}`);
  }
}

async function createIdentity(
  query: Query,
  table: EntryTable,
  { namespace, mayCreate }: PrepareOptions,
): Promise<string> {
  await query("select pg_advisory_xact_lock($1)", [SCHEMA_LOCK]);
  // Unlike to_regclass, this cannot answer from a cache that predates the lock.
  const existing = await query(
    "select from pg_class where relname = $1 and pg_table_is_visible(oid)",
    [table.name],
  );
  if (existing.rowCount === 0) {
    if (!mayCreate) {
      throw new RejectedError(
        `The table ${table.name} is missing, and bootstrap_schema is false. Start once with it true, as a role that may create tables`,
      );
    }
    await createTable(query, table);
  }
  const { rows } = await query<{ id: string }>(selectIdentity(table), [namespace]);
  if (rows[0] !== undefined) {
    return rows[0].id;
  }
  const identity = randomUUID();
  const insert = `insert into ${table.name} (namespace, bank_id, id, part) values ($1, '', $2, -1)`;
  await query(insert, [namespace, identity]);
  return identity;
}

/** Returns the identity of the namespace's contents, first making it and the table if need be. */
export async function prepareTable(
  database: Database,
  table: EntryTable,
  options: PrepareOptions,
): Promise<string> {
  const { namespace, signal } = options;
  const found = await database
    .read<{ id: string }>(selectIdentity(table), [namespace], signal)
    .catch((error: unknown) => {
      if (error instanceof PostgresError && error.code === UNDEFINED_TABLE) {
        return undefined;
      }
      throw error;
    });
  return (
    found?.rows[0]?.id ??
    database.transaction((query) => createIdentity(query, table, options), signal)
  );
}
