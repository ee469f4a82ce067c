import { sql } from "kysely";
import type { Session } from "../../ledger.js";
import { required } from "./columns.js";

/** Creates the LLM's jobs, the lineage of what they derive, and the record of their cost. */
export async function createDerivationTables({ db, dialect }: Session): Promise<void> {
  const key = dialect.keyType;
  const statements = [
    db.schema
      .createTable("derivation_jobs")
      .addColumn("bank_id", key, required)
      .addColumn("version_id", key, required)
      .addColumn("kind", key, required)
      .addColumn("memory_id", key, required)
      .addColumn("state", key, required)
      .addColumn("available_at", "bigint", required)
      .addColumn("claim_id", key, required)
      .addColumn("attempts", "integer", required)
      .addColumn("problem", "text", required)
      .addColumn("read_length", "integer", required)
      .addColumn("piece_tokens", "integer", required)
      .addPrimaryKeyConstraint("derivation_jobs_key", ["bank_id", "version_id", "kind"]),
    db.schema
      .createIndex("derivation_jobs_by_time")
      .on("derivation_jobs")
      .columns(["available_at", "version_id"])
      .where(sql<boolean>`state = 'pending'`),
    db.schema
      .createIndex("derivation_jobs_unfinished")
      .on("derivation_jobs")
      .columns(["bank_id", "version_id", "kind"])
      .where(sql<boolean>`state <> 'done'`),

    db.schema
      .createTable("lineage")
      .addColumn("bank_id", key, required)
      .addColumn("source_version_id", key, required)
      .addColumn("derived_id", key, required)
      .addPrimaryKeyConstraint("lineage_key", ["bank_id", "source_version_id", "derived_id"])
      .modifyEnd(dialect.narrowTable),
    db.schema.createIndex("lineage_by_derived").on("lineage").columns(["bank_id", "derived_id"]),

    db.schema
      .createTable("successors")
      .addColumn("bank_id", key, required)
      .addColumn("version_id", key, required)
      .addColumn("successor_id", key, required)
      .addPrimaryKeyConstraint("successors_key", ["bank_id", "version_id", "successor_id"])
      .modifyEnd(dialect.narrowTable),
    db.schema
      .createIndex("successors_by_successor")
      .on("successors")
      .columns(["bank_id", "successor_id"]),

    db.schema
      .createTable("llm_usage")
      .addColumn("day", key, required)
      .addColumn("bank_id", key, required)
      .addColumn("purpose", key, required)
      .addColumn("calls", "bigint", required)
      .addColumn("input_tokens", "bigint", required)
      .addColumn("output_tokens", "bigint", required)
      .addColumn("dropped", "bigint", required)
      .addPrimaryKeyConstraint("llm_usage_key", ["day", "bank_id", "purpose"])
      .modifyEnd(dialect.narrowTable),
    db.schema.createIndex("llm_usage_by_bank").on("llm_usage").columns(["bank_id", "day"]),
  ];
  for (const statement of statements) {
    await statement.execute();
  }
}
