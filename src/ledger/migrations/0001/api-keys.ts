import type { Session } from "../../ledger.js";
import { required } from "./columns.js";

/** Creates the table of API keys. */
export async function createApiKeyTables({ db, dialect }: Session): Promise<void> {
  await db.schema
    .createTable("api_keys")
    .addColumn("id", dialect.keyType, (column) => column.notNull().primaryKey())
    .addColumn("sha256", "text", required)
    .addColumn("principal", "text", required)
    .addColumn("banks", "text", required)
    .addColumn("permissions", "text", required)
    .addColumn("name", "text", required)
    .addColumn("created_at", "bigint", required)
    .addColumn("expires_at", "bigint")
    .addColumn("revoked_at", "bigint")
    .execute();
}
