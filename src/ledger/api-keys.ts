import { z } from "zod";
import { type CredentialScope, PERMISSIONS } from "../spi/caller.js";
import type { Session } from "./ledger.js";
import type { ApiKeyRow } from "./tables/api-keys.js";

const banksSchema = z.array(z.string());
const permissionsSchema = z.array(z.enum(PERMISSIONS));

/** What a stored key is limited to. */
export function scopeOfKey(row: ApiKeyRow): CredentialScope {
  return {
    banks: banksSchema.parse(JSON.parse(row.banks)),
    permissions: permissionsSchema.parse(JSON.parse(row.permissions)),
  };
}

export async function insertApiKey({ db }: Session, row: ApiKeyRow): Promise<void> {
  await db.insertInto("api_keys").values(row).execute();
}

export function findApiKey({ db }: Session, id: string): Promise<ApiKeyRow | undefined> {
  return db.selectFrom("api_keys").selectAll().where("id", "=", id).executeTakeFirst();
}

/** Keys in the order of their ids, revoked ones too. An empty `principal` means everyone's. */
export function listApiKeys(
  { db }: Session,
  principal: string,
  { after, limit }: { readonly after: string; readonly limit: number },
): Promise<ApiKeyRow[]> {
  return db
    .selectFrom("api_keys")
    .selectAll()
    .where("id", ">", after)
    .$if(principal !== "", (query) => query.where("principal", "=", principal))
    .orderBy("id")
    .limit(limit)
    .execute();
}

/** Returns the key, or undefined if there is none or it was revoked already. */
export function markRevoked(
  { db }: Session,
  id: string,
  now: number,
): Promise<ApiKeyRow | undefined> {
  return db
    .updateTable("api_keys")
    .set({ revoked_at: now })
    .where("id", "=", id)
    .where("revoked_at", "is", null)
    .returningAll()
    .executeTakeFirst();
}
