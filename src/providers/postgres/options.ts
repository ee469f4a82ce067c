import { z } from "zod";

const optionsSchema = z.strictObject({
  connection_url: z.url({
    protocol: /^postgres(ql)?$/,
    error: (issue) =>
      issue.input === undefined
        ? "is required unless database_url is set"
        : "must be a postgresql:// URL",
  }),
  pool_size: z.int().min(1).default(10),
  bootstrap_schema: z.boolean().default(true),
});

/** `vector_store_config` for `pgvector`. */
export const pgvectorOptionsSchema = optionsSchema;

/** `document_store_config` for `postgres`. */
export const postgresKeywordOptionsSchema = optionsSchema;

export type PostgresStoreOptions = z.output<typeof optionsSchema>;
