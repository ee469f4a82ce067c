import { sql } from "kysely";
import type { Session } from "../../ledger.js";
import { createAuditTriggers } from "./audit-triggers.js";
import { required } from "./columns.js";

/** Creates the audit log, legal holds, the archive and schedules. */
export async function createGovernanceTables(session: Session): Promise<void> {
  const { db, dialect } = session;
  const key = dialect.keyType;
  const statements = [
    db.schema
      .createTable("audit_records")
      .addColumn("id", dialect.serialType, dialect.serialKey)
      .addColumn("chain", key, required)
      .addColumn("sequence", "bigint", required)
      .addColumn("type", key, required)
      .addColumn("bank_id", key, required)
      .addColumn("actor", "text", required)
      .addColumn("on_behalf_of", "text", required)
      .addColumn("request_id", "text", required)
      .addColumn("occurred_at", "bigint", required)
      .addColumn("memory_ids", "text", required)
      .addColumn("details", "text", required)
      .addColumn("hash", "text", required),
    db.schema
      .createIndex("audit_records_by_chain")
      .on("audit_records")
      .columns(["chain", "sequence"])
      .unique(),
    db.schema.createIndex("audit_records_by_bank").on("audit_records").columns(["bank_id", "id"]),
    db.schema
      .createIndex("audit_records_by_creation")
      .on("audit_records")
      .columns(["bank_id", "id"])
      .where(sql<boolean>`type = 'bank.created'`),

    db.schema
      .createTable("audit_heads")
      .addColumn("chain", key, (column) => column.notNull().primaryKey())
      .addColumn("sequence", "bigint", required)
      .addColumn("hash", "text", required)
      .modifyEnd(dialect.narrowTable),

    db.schema
      .createTable("holds")
      .addColumn("bank_id", key, required)
      .addColumn("hold_id", key, required)
      .addColumn("reason", "text", required)
      .addColumn("set_at", "bigint", required)
      .addColumn("set_by", "text", required)
      .addPrimaryKeyConstraint("holds_key", ["bank_id", "hold_id"]),

    db.schema
      .createTable("archive")
      .addColumn("bank_id", key, required)
      .addColumn("memory_id", key, required)
      .addColumn("version_id", key, required)
      .addPrimaryKeyConstraint("archive_key", ["bank_id", "memory_id"])
      .modifyEnd(dialect.narrowTable),

    db.schema
      .createTable("schedules")
      .addColumn("name", key, (column) => column.notNull().primaryKey())
      .addColumn("cron", "text", required)
      .addColumn("next_run_at", "bigint", required)
      .addColumn("run_id", "text", required)
      .addColumn("leased_until", "bigint", required)
      .addColumn("last_run_at", "bigint")
      .addColumn("last_outcome", "text", required)
      .addColumn("last_error", "text", required),
  ];
  for (const statement of statements) {
    await statement.execute();
  }
  await createAuditTriggers(session);
}
