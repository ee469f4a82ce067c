import { PERMISSIONS, type Permission } from "../spi/caller.js";
import type { Session } from "./ledger.js";
import type { GrantRow } from "./tables/grants.js";

const PATTERN_KEY = "*";

/** Lets principals act on banks. Either name may be a pattern. */
export interface Grant {
  readonly bankId: string;
  readonly principal: string;
  readonly permissions: readonly Permission[];
}

export interface StoredGrant extends Grant {
  readonly id: string;
  readonly createdAt: number;
  readonly createdBy: string;
}

function keyOf(name: string): string {
  return name.includes("*") ? PATTERN_KEY : name;
}

function toGrant(row: GrantRow): StoredGrant {
  const names = row.permissions.split(",");
  return {
    id: row.id,
    bankId: row.bank_id,
    principal: row.principal,
    permissions: PERMISSIONS.filter((permission) => names.includes(permission)),
    createdAt: row.created_at,
    createdBy: row.created_by,
  };
}

/** The grants that name both outright, and those whose patterns have yet to be matched with them. */
export async function findCandidateGrants(
  { db }: Session,
  bankId: string,
  principal: string,
): Promise<StoredGrant[]> {
  const rows = await db
    .selectFrom("grants")
    .selectAll()
    .where("bank_key", "in", [bankId, PATTERN_KEY])
    .where("principal_key", "in", [principal, PATTERN_KEY])
    .execute();
  return rows.map(toGrant);
}

/** Every bank pattern that has a grant, and `bankId` if it has one. */
export async function findGrantedBanks({ db }: Session, bankId: string): Promise<string[]> {
  const banks = db.selectFrom("grants").select("bank_id");
  const named = await banks.where("bank_key", "=", bankId).limit(1).execute();
  const patterns = await banks.where("bank_key", "=", PATTERN_KEY).distinct().execute();
  return [...named, ...patterns].map((row) => row.bank_id);
}

/** Adds a grant. If one has its names and id already, that one is kept and returned. */
export async function insertGrant(
  { db }: Session,
  grant: StoredGrant,
): Promise<{ grant: StoredGrant; isNew: boolean }> {
  const key = {
    bank_key: keyOf(grant.bankId),
    principal_key: keyOf(grant.principal),
    id: grant.id,
  };
  for (;;) {
    const result = await db
      .insertInto("grants")
      .values({
        ...key,
        bank_id: grant.bankId,
        principal: grant.principal,
        permissions: grant.permissions.join(","),
        created_at: grant.createdAt,
        created_by: grant.createdBy,
      })
      .onConflict((conflict) => conflict.doNothing())
      .executeTakeFirstOrThrow();
    const row = await db
      .selectFrom("grants")
      .selectAll()
      .where((where) => where.and(key))
      .executeTakeFirst();
    // The grant that was in the way may have been revoked between the two statements.
    if (row !== undefined) {
      return { grant: toGrant(row), isNew: Boolean(result.numInsertedOrUpdatedRows) };
    }
  }
}

/** Grants in order of id, only those made on exactly `bankId` if that is given. */
export async function listGrants(
  { db }: Session,
  bankId: string | undefined,
  page: { readonly after: string; readonly limit: number },
): Promise<StoredGrant[]> {
  let query = db.selectFrom("grants").selectAll().where("id", ">", page.after);
  if (bankId !== undefined) {
    query = query.where("bank_key", "=", keyOf(bankId)).where("bank_id", "=", bankId);
  }
  const rows = await query.orderBy("id").limit(page.limit).execute();
  return rows.map(toGrant);
}

/** Removes a grant made on exactly `bankId`, and returns it if there was one. */
export async function deleteGrant(
  { db }: Session,
  bankId: string,
  id: string,
): Promise<StoredGrant | undefined> {
  const row = await db
    .deleteFrom("grants")
    .where("bank_key", "=", keyOf(bankId))
    .where("bank_id", "=", bankId)
    .where("id", "=", id)
    .returningAll()
    .executeTakeFirst();
  return row && toGrant(row);
}

/** Removes the grants that name a bank outright, so that they do not pass to its next owner. */
export async function deleteBankGrants({ db }: Session, bankId: string): Promise<void> {
  await db.deleteFrom("grants").where("bank_key", "=", bankId).execute();
}
