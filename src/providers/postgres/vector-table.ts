import { createHash } from "node:crypto";
import type { Query } from "../../postgres/connection.js";
import { PostgresError } from "../../postgres/postgres-error.js";
import type { EmbeddingModel } from "../../spi/embedder.js";
import { RejectedError } from "../../spi/index-store.js";
import type { EntryTable } from "./prepare-table.js";

const TABLE_PREFIX = "astrocyte_vectors_";
const HASH_LENGTH = 16;

/** HNSW's limit for 16-bit floats, which is twice that for 32-bit ones. Larger models get no graph. */
const MAX_GRAPH_DIMENSIONS = 4000;

/** The type that a model's HNSW index holds, if it can have one. */
export function graphTypeOf({ dimensions }: EmbeddingModel): string | undefined {
  return dimensions <= MAX_GRAPH_DIMENSIONS ? `halfvec(${dimensions})` : undefined;
}

async function requireExtension(query: Query): Promise<void> {
  await query("create extension if not exists vector").catch((cause: unknown) => {
    if (cause instanceof PostgresError && cause.kind === "statement") {
      throw new RejectedError(
        "The database lacks pgvector. Install it on the server, and run CREATE EXTENSION vector in this database as a superuser",
        { cause },
      );
    }
    throw cause;
  });
  const usable = await query(`
    select from pg_extension
    where extname = 'vector' and string_to_array(extversion, '.')::integer[] >= '{0,8}'
      and to_regtype('vector') is not null`);
  if (usable.rowCount === 0) {
    throw new RejectedError(
      "pgvector must be 0.8 or later, in a schema on the role's search_path. Run ALTER EXTENSION vector UPDATE, or add its schema",
    );
  }
}

/** The table for one model's vectors, with a row for each chunk. */
export function vectorTableOf(model: EmbeddingModel): EntryTable {
  const hash = createHash("sha256").update(`${model.dimensions} ${model.id}`).digest("hex");
  const graphType = graphTypeOf(model);
  return {
    name: `${TABLE_PREFIX}${hash.slice(0, HASH_LENGTH)}`,
    contentType: `vector(${model.dimensions})`,
    indexes: [
      "gin (labels) with (fastupdate = off)",
      ...(graphType ? [`hnsw ((content::${graphType}) halfvec_ip_ops)`] : []),
    ],
    setUp: requireExtension,
  };
}

/** The tables of all models that have been used here, in the order in which to lock them. */
export async function listVectorTables(query: Query): Promise<string[]> {
  const { rows } = await query<{ relname: string }>(
    `select relname from pg_class
    where relname ~ '^${TABLE_PREFIX}[0-9a-f]{${HASH_LENGTH}}$' and pg_table_is_visible(oid)
    order by relname`,
  );
  return rows.map((row) => row.relname);
}

/** A vector as pgvector reads it. Nine digits give each 32-bit float back exactly. */
export function formatVector(vector: Float32Array): string {
  return `[${Array.from(vector, (value) => value.toPrecision(9)).join(",")}]`;
}
