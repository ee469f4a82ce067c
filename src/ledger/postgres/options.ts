import { z } from "zod";

/** `database_config`. TLS is set in the URL. */
export const databaseOptionsSchema = z.strictObject({
  pool_size: z.int().min(1).default(10),
  migrate_on_start: z.boolean().default(true),
});

export interface PostgresLedgerOptions {
  readonly url: string;
  readonly poolSize: number;
  readonly migrateOnStart: boolean;
  /** For connecting, for each statement, and for a transaction that is left idle. */
  readonly timeoutMs: number;
  readonly maxRetries: number;
}
