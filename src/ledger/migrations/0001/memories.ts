import { randomUUID } from "node:crypto";
import type { CreateIndexBuilder } from "kysely";
import { sql } from "kysely";
import type { Session } from "../../ledger.js";
import { required } from "./columns.js";

/** Creates banks, their memories, and the bookkeeping of retain, recall and indexing. */
export async function createMemoryTables({ db, dialect }: Session): Promise<void> {
  const key = dialect.keyType;
  const index = (table: string, name: string, columns: string[]): CreateIndexBuilder<string> =>
    db.schema.createIndex(`${table}_by_${name}`).on(table).columns(columns);

  const statements = [
    db.schema
      .createTable("banks")
      .addColumn("id", key, (column) => column.notNull().primaryKey())
      .addColumn("created_at", "bigint", required)
      .addColumn("written_at", "bigint", required)
      .addColumn("last_sequence", "bigint", required)
      .addColumn("memory_count", "bigint", required)
      .addColumn("term_count", "bigint", required)
      .addColumn("latest_said_at", "bigint")
      .addColumn("owner", "text", required)
      .addColumn("settings", "text", required),

    db.schema
      .createTable("memories")
      .addColumn("bank_id", key, required)
      .addColumn("id", key, required)
      .addColumn("memory_id", key, required)
      .addColumn("version", "integer", required)
      .addColumn("sequence", "bigint", required)
      .addColumn("revision", "integer", required)
      .addColumn("valid_from", "bigint", required)
      .addColumn("valid_until", "bigint", required)
      .addColumn("said_at", "bigint", required)
      .addColumn("occurred_at", "bigint")
      .addColumn("time_zone", "text", required)
      .addColumn("session_id", key, required)
      .addColumn("turn", "integer", required)
      .addColumn("document_id", key, required)
      .addColumn("source", "text", required)
      .addColumn("content_type", "text", required)
      .addColumn("fact_type", "text", required)
      .addColumn("category", "text", required)
      .addColumn("importance", "double precision", required)
      .addColumn("fingerprint", key, required)
      .addColumn("speaker", "text", required)
      .addColumn("term_count", "integer", required)
      .addColumn("tags", "text", required)
      .addColumn("metadata", "text", required)
      .addColumn("metadata_tokens", "text", required)
      .addColumn("dates", "text", required)
      .addColumn("links", "text", required)
      .addColumn("derived_from", "text", required)
      .addColumn("terms", "text", required)
      .addColumn("text", "text", required)
      .addPrimaryKeyConstraint("memories_key", ["bank_id", "id"]),
    index("memories", "memory", ["bank_id", "memory_id", "version"]).unique(),
    index("memories", "sequence", ["bank_id", "sequence"]).unique(),
    index("memories", "fingerprint", ["bank_id", "fingerprint", "said_at"]),
    index("memories", "time", ["bank_id", "said_at"]),
    index("memories", "turn", ["bank_id", "session_id", "turn"]).where(
      sql<boolean>`session_id <> ''`,
    ),
    index("memories", "document", ["bank_id", "document_id", "valid_until"]).where(
      sql<boolean>`document_id <> ''`,
    ),

    db.schema
      .createTable("embeddings")
      .addColumn("bank_id", key, required)
      .addColumn("version_id", key, required)
      .addColumn("model", key, required)
      .addColumn("spans", "text", required)
      .addColumn("vectors", dialect.binaryType, required)
      .addColumn("signs", dialect.binaryType)
      .addPrimaryKeyConstraint("embeddings_key", ["bank_id", "version_id", "model"]),

    db.schema
      .createTable("terms")
      .addColumn("bank_id", key, required)
      .addColumn("term", key, required)
      .addColumn("memory_count", "integer", required)
      .addPrimaryKeyConstraint("terms_key", ["bank_id", "term"])
      .modifyEnd(dialect.narrowTable),

    db.schema
      .createTable("memory_usage")
      .addColumn("bank_id", key, required)
      .addColumn("memory_id", key, required)
      .addColumn("recall_count", "bigint", required)
      .addColumn("last_recalled_at", "bigint")
      .addColumn("feedback", "integer", required)
      .addPrimaryKeyConstraint("memory_usage_key", ["bank_id", "memory_id"])
      .modifyEnd(dialect.narrowTable),

    db.schema
      .createTable("recalls")
      .addColumn("bank_id", key, required)
      .addColumn("id", key, required)
      .addColumn("created_at", "bigint", required)
      .addColumn("memory_ids", "text", required)
      .addColumn("feedback_at", "bigint")
      .addColumn("cue", "text")
      .addPrimaryKeyConstraint("recalls_key", ["bank_id", "id"]),
    index("recalls", "age", ["created_at"]),

    db.schema
      .createTable("idempotency_keys")
      .addColumn("bank_id", key, required)
      .addColumn("key_digest", key, required)
      .addColumn("created_at", "bigint", required)
      .addColumn("item_digest", "text", required)
      .addColumn("memory_id", key, required)
      .addColumn("deduplicated", "integer", required)
      .addPrimaryKeyConstraint("idempotency_keys_key", ["bank_id", "key_digest"]),
    index("idempotency_keys", "memory", ["bank_id", "memory_id"]),
    index("idempotency_keys", "age", ["created_at"]),

    db.schema
      .createTable("outbox")
      .addColumn("id", dialect.serialType, dialect.serialKey)
      .addColumn("target", key, required)
      .addColumn("bank_id", key, required)
      .addColumn("version_id", key, required)
      .addColumn("queued_at", "bigint", required)
      .addColumn("available_at", "bigint", required)
      .addColumn("attempts", "integer", required)
      .addColumn("overdue", "integer", required),
    index("outbox", "time", ["target", "available_at", "id"]),
    index("outbox", "lag", ["bank_id", "target"]).where(sql<boolean>`overdue = 1`),

    db.schema
      .createTable("changes")
      .addColumn("id", dialect.serialType, dialect.serialKey)
      .addColumn("bank_id", key, required)
      .addColumn("version_id", key, required)
      .addColumn("created_at", "bigint", required),
    index("changes", "bank", ["bank_id", "id"]),
    index("changes", "age", ["created_at"]),

    db.schema
      .createTable("index_states")
      .addColumn("target", key, (column) => column.notNull().primaryKey())
      .addColumn("location", "text", required)
      .addColumn("rebuild_wanted", "integer", required)
      .addColumn("rebuild_queued", "integer", required)
      .addColumn("leased_until", "bigint", required),

    db.schema
      .createTable("ledger_identity")
      .addColumn("id", key, (column) => column.notNull().primaryKey()),
    db.insertInto("ledger_identity").values({ id: randomUUID() }),
  ];
  for (const statement of statements) {
    await statement.execute();
  }
}
