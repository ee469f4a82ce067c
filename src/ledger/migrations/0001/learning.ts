import type { Session } from "../../ledger.js";
import { required } from "./columns.js";

/** Creates the links between memories, and what Feedback has taught about queries. */
export async function createLearningTables({ db, dialect }: Session): Promise<void> {
  const key = dialect.keyType;
  const statements = [
    db.schema
      .createTable("memory_links")
      .addColumn("bank_id", key, required)
      .addColumn("memory_id", key, required)
      .addColumn("links", "text", required)
      .addPrimaryKeyConstraint("memory_links_key", ["bank_id", "memory_id"]),

    db.schema
      .createTable("mentions")
      .addColumn("bank_id", key, required)
      .addColumn("entity", key, required)
      .addColumn("memory_id", key, required)
      .addColumn("weight", "double precision", required)
      .addPrimaryKeyConstraint("mentions_key", ["bank_id", "entity", "memory_id"])
      .modifyEnd(dialect.narrowTable),
    db.schema.createIndex("mentions_by_memory").on("mentions").columns(["bank_id", "memory_id"]),

    db.schema
      .createTable("lessons")
      .addColumn("bank_id", key, required)
      .addColumn("id", key, required)
      .addColumn("updated_at", "bigint", required)
      .addColumn("verdicts", "text", required)
      .addColumn("cue", "text", required)
      .addPrimaryKeyConstraint("lessons_key", ["bank_id", "id"]),
    db.schema.createIndex("lessons_by_age").on("lessons").columns(["bank_id", "updated_at", "id"]),

    db.schema
      .createTable("lesson_keys")
      .addColumn("bank_id", key, required)
      .addColumn("key", key, required)
      .addColumn("lesson_id", key, required)
      .addPrimaryKeyConstraint("lesson_keys_key", ["bank_id", "key", "lesson_id"])
      .modifyEnd(dialect.narrowTable),
  ];
  for (const statement of statements) {
    await statement.execute();
  }
}
