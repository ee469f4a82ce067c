import { sql } from "kysely";
import type { Session } from "../../ledger.js";
import { required } from "./columns.js";

/** Creates the rollups of traffic, the stored reports, and what noisy agents are judged by. */
export async function createAnalyticsTables({ db, dialect }: Session): Promise<void> {
  const key = dialect.keyType;
  const statements = [
    db.schema
      .createTable("activity")
      .addColumn("bank_id", key, required)
      .addColumn("span_ms", "bigint", required)
      .addColumn("starts_at", "bigint", required)
      .addColumn("retains", "bigint", required)
      .addColumn("duplicates", "bigint", required)
      .addColumn("characters", "bigint", required)
      .addColumn("recalls", "bigint", required)
      .addColumn("hits", "bigint", required)
      .addColumn("top_scores", "double precision", required)
      .addColumn("reflects", "bigint", required)
      .addColumn("answers", "bigint", required)
      .addPrimaryKeyConstraint("activity_key", ["bank_id", "span_ms", "starts_at"])
      .modifyEnd(dialect.narrowTable),

    db.schema
      .createTable("activity_writers")
      .addColumn("id", key, (column) => column.notNull().primaryKey())
      .addColumn("last_sequence", "bigint", required)
      .addColumn("written_at", "bigint", required)
      .modifyEnd(dialect.narrowTable),

    db.schema
      .createTable("reports")
      .addColumn("bank_id", key, required)
      .addColumn("kind", key, required)
      .addColumn("made_at", "bigint", required)
      .addColumn("memory_count", "bigint", required)
      .addColumn("body", "text", required)
      .addPrimaryKeyConstraint("reports_key", ["bank_id", "kind"]),
    db.schema
      .createIndex("reports_by_size")
      .on("reports")
      .columns(["memory_count desc", "bank_id"])
      .where(sql<boolean>`kind = 'health'`),

    db.schema
      .createTable("erasure_counts")
      .addColumn("bank_id", key, (column) => column.notNull().primaryKey())
      .addColumn("erasures", "bigint", required)
      .addColumn("memories", "bigint", required)
      .modifyEnd(dialect.narrowTable),

    db.schema
      .createTable("recent_traffic")
      .addColumn("bank_id", key, (column) => column.notNull().primaryKey())
      .addColumn("body", "text", required),

    db.schema
      .createTable("noisy_banks")
      .addColumn("bank_id", key, (column) => column.notNull().primaryKey())
      .addColumn("action", "text", required)
      .addColumn("signals", "text", required)
      .addColumn("detected_at", "bigint", required)
      .addColumn("ends_at", "bigint")
      .addColumn("offered", "bigint", required),
  ];
  for (const statement of statements) {
    await statement.execute();
  }
}
