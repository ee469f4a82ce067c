import type { Session } from "../../ledger.js";
import { required } from "./columns.js";

export async function createGrantTables({ db, dialect }: Session): Promise<void> {
  await db.schema
    .createTable("grants")
    .addColumn("bank_key", dialect.keyType, required)
    .addColumn("principal_key", dialect.keyType, required)
    .addColumn("id", dialect.keyType, required)
    .addColumn("bank_id", dialect.keyType, required)
    .addColumn("principal", "text", required)
    .addColumn("permissions", "text", required)
    .addColumn("created_at", "bigint", required)
    .addColumn("created_by", "text", required)
    .addPrimaryKeyConstraint("grants_key", ["bank_key", "principal_key", "id"])
    .execute();
}
