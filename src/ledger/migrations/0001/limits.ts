import type { Session } from "../../ledger.js";
import { required } from "./columns.js";

/** Creates the counts behind rate limits and quotas. */
export async function createLimitTables({ db, dialect }: Session): Promise<void> {
  await db.schema
    .createTable("meters")
    .addColumn("bank_id", dialect.keyType, required)
    .addColumn("name", dialect.keyType, required)
    .addColumn("used", "bigint", required)
    .addColumn("created_at", "bigint", required)
    .addPrimaryKeyConstraint("meters_key", ["bank_id", "name"])
    .modifyEnd(dialect.narrowTable)
    .execute();
  await db.schema.createIndex("meters_by_age").on("meters").column("created_at").execute();
}
