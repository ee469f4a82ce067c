import type { Session } from "../../ledger.js";
import { required } from "./columns.js";

/** Creates the streams of events, with their consumers and cursors. */
export async function createEventTables({ db, dialect }: Session): Promise<void> {
  const key = dialect.keyType;
  const statements = [
    db.schema
      .createTable("event_streams")
      .addColumn("bank_id", key, (column) => column.notNull().primaryKey())
      .addColumn("last_sequence", "bigint", required)
      .addColumn("pruned_sequence", "bigint", required)
      .addColumn("deleted_sequence", "bigint", required)
      .addColumn("oldest_at", "bigint")
      .modifyEnd(dialect.narrowTable),
    db.schema
      .createIndex("event_streams_by_age")
      .on("event_streams")
      .columns(["oldest_at", "bank_id"]),

    db.schema
      .createTable("events")
      .addColumn("bank_id", key, required)
      .addColumn("sequence", "bigint", required)
      .addColumn("id", "text", required)
      .addColumn("type", key, required)
      .addColumn("occurred_at", "bigint", required)
      .addColumn("principal", "text", required)
      .addColumn("request_id", "text", required)
      .addColumn("trace_id", "text", required)
      .addColumn("data", "text", required)
      .addPrimaryKeyConstraint("events_key", ["bank_id", "sequence"]),

    db.schema
      .createTable("event_consumers")
      .addColumn("name", key, (column) => column.notNull().primaryKey())
      .addColumn("types", "text", required)
      .addColumn("seen_at", "bigint", required)
      .addColumn("dropped_count", "bigint", required),

    db.schema
      .createTable("event_cursors")
      .addColumn("consumer", key, required)
      .addColumn("bank_id", key, required)
      .addColumn("delivered_sequence", "bigint", required)
      .addColumn("wanted_sequence", "bigint", required)
      .addColumn("waiting_since", "bigint", required)
      .addColumn("due_at", "bigint", required)
      .addColumn("lease_id", "text", required)
      .addColumn("attempts", "integer", required)
      .addColumn("last_error", "text", required)
      .addPrimaryKeyConstraint("event_cursors_key", ["bank_id", "consumer"]),
    db.schema.createIndex("event_cursors_due").on("event_cursors").columns(["consumer", "due_at"]),
  ];
  for (const statement of statements) {
    await statement.execute();
  }
}
