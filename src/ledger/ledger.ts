import type { ColumnDefinitionBuilder, Expression, Kysely, RawBuilder, SqlBool } from "kysely";
import type { Schema } from "./schema.js";

type List = readonly (string | number)[];

/** The few places where SQL databases differ. All other queries are shared. */
export interface SqlDialect {
  /** Triggers have no common syntax. */
  readonly triggerLanguage: "sql" | "plpgsql";
  readonly binaryType: "blob" | "bytea";
  /** For ids, which must compare by their bytes. */
  readonly keyType: "text" | RawBuilder<unknown>;
  readonly serialType: "integer" | "bigserial";
  serialKey(column: ColumnDefinitionBuilder): ColumnDefinitionBuilder;
  /** Ends the definition of a table whose rows are hardly more than their primary key. */
  readonly narrowTable: RawBuilder<unknown>;
  /** Ends a SELECT whose rows no other transaction may claim. */
  readonly skipLocked: RawBuilder<unknown>;
  /** Membership in a list of any length, as one parameter, so that the statement can be reused. */
  isAnyOf(column: string, values: List | Expression<List>): Expression<SqlBool>;
  /** A list as that parameter takes it. */
  toList(values: List): unknown;
  /** Membership in the one column of a subquery, which runs once and before the rest. */
  isAmong(column: string, subquery: Expression<unknown>): Expression<SqlBool>;
  /** A table with one `value` row for each string of a JSON array. */
  jsonStrings(json: Expression<unknown>): RawBuilder<{ value: string }>;
  /** A table with one `value` row for each element of a JSON array, to be read with `->>`. */
  jsonElements(json: string): RawBuilder<{ value: unknown }>;
}

/** What the queries in this folder run on: the database itself, or one transaction. */
export interface Session {
  readonly db: Kysely<Schema>;
  readonly dialect: SqlDialect;
}

/** The next bytes of a copy of a ledger's file. */
export interface CopyPiece {
  readonly data: Uint8Array;
  readonly totalBytes: number;
}

/** A version's row or its embedding has changed, or a memory's usage. */
export interface RowChange {
  readonly kind: "version" | "usage";
  readonly bankId: string;
  /** The id of the version or, for usage, of the memory. */
  readonly id: string;
}

/**
 * Calls `listener` within each statement that changes such a row, which may yet be rolled back.
 * The listener must not query or throw. Returns the function that ends the watch.
 */
export type RowWatcher = (listener: (change: RowChange) => void) => () => void;

/**
 * The record of everything that must not be lost. When the database cannot be reached or written,
 * each method rejects with a `ServiceError` that says `unavailable`.
 */
export interface Ledger {
  /** Tells this ledger's entries from another's in a shared store. */
  readonly id: string;
  /** Whether other processes may write to it. */
  readonly isShared: boolean;
  /** Runs queries outside any transaction. */
  read<Result>(work: (session: Session) => Promise<Result>): Promise<Result>;
  /** Runs one transaction, durable once it resolves. `work` may be run again, and must wait on nothing but its queries. */
  write<Result>(work: (session: Session) => Promise<Result>): Promise<Result>;
  /** Clears what deleted rows have left in the database's files, as far as the database allows. */
  eraseResidue(): Promise<void>;
  /** Reads out a consistent copy while others write. Only a ledger that is one file has this. */
  readonly copy?: (signal: AbortSignal) => AsyncIterable<CopyPiece>;
  /** Only a ledger that no other process writes has this. */
  readonly watch?: RowWatcher | undefined;
  close(): Promise<void>;
}
