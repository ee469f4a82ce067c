import type { Session } from "../../ledger.js";
import { required } from "./columns.js";

/** Creates the cursors of polled sources. */
export async function createIngestTables({ db, dialect }: Session): Promise<void> {
  await db.schema
    .createTable("polls")
    .addColumn("source_id", dialect.keyType, required)
    .addColumn("origin", dialect.keyType, required)
    .addColumn("read_until", "bigint", required)
    .addColumn("polled_at", "bigint", required)
    .addColumn("retry_at", "bigint", required)
    .addColumn("failures", "integer", required)
    .addColumn("message", "text", required)
    .addColumn("cause", "text", required)
    .addColumn("turn", "bigint", required)
    .addColumn("leased_until", "bigint", required)
    .addPrimaryKeyConstraint("polls_key", ["source_id", "origin"])
    .execute();
}
