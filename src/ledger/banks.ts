import { sql } from "kysely";
import { permissionDenied } from "../errors/service-error.js";
import type { Author } from "../spi/caller.js";
import { appendAudit } from "./audit/append-audit.js";
import { appendEvents } from "./events/append-events.js";
import type { Session } from "./ledger.js";
import { prepareQuery } from "./prepare-query.js";
import type { BankRow } from "./schema.js";

/** Holds an existing bank until the transaction ends, so that its writers take turns. */
export function lockBank(
  { db }: Session,
  bankId: string,
  now: number,
): Promise<BankRow | undefined> {
  return db
    .updateTable("banks")
    .set({ written_at: sql`case when written_at > ${now} then written_at else ${now} end` })
    .where("id", "=", bankId)
    .returningAll()
    .executeTakeFirst();
}

/** Adds a bank, and returns whether it is new. */
export async function insertBank(
  { db }: Session,
  bankId: string,
  owner: string,
  now: number,
): Promise<boolean> {
  const counts = { last_sequence: 0, memory_count: 0, term_count: 0 };
  const result = await db
    .insertInto("banks")
    .values({ id: bankId, owner, settings: "{}", created_at: now, written_at: now, ...counts })
    .onConflict((conflict) => conflict.doNothing())
    .executeTakeFirstOrThrow();
  return Boolean(result.numInsertedOrUpdatedRows);
}

/** Who owns a bank that this author creates. Empty for nobody. */
export function ownerOfNewBank({ claim, caller }: Author): string {
  return claim?.owner ?? caller.principal ?? "";
}

/** Refuses a call that was let in as a bank's owner or creator, if the bank has since become another's. */
export function confirmClaim(bank: BankRow | undefined, { claim }: Author): void {
  if (bank !== undefined && claim?.isRequired && bank.owner !== claim.owner) {
    throw permissionDenied();
  }
}

/** Like `lockBank`, but creates the bank if this is its first write. */
export async function openBank(
  session: Session,
  bankId: string,
  now: number,
  author: Author,
): Promise<BankRow> {
  const bank = await lockBank(session, bankId, now);
  if (bank === undefined) {
    if (await insertBank(session, bankId, ownerOfNewBank(author), now)) {
      await appendAudit(session, { type: "bank.created", bankId, author, at: now });
      await appendEvents(session, { bankId, author, at: now }, [
        { type: "on_bank_created", data: {} },
      ]);
    }
    return openBank(session, bankId, now, author);
  }
  confirmClaim(bank, author);
  return bank;
}

const selectBank = prepareQuery<{ bankId: string }, BankRow>(({ db }, slot) =>
  db.selectFrom("banks").selectAll().where("id", "=", slot("bankId")),
);

export async function findBank(session: Session, bankId: string): Promise<BankRow | undefined> {
  const { rows } = await selectBank(session, { bankId });
  return rows[0];
}

/** The next banks after the id `after`, in order. */
export function loadBanks({ db }: Session, after: string, limit: number): Promise<BankRow[]> {
  return db
    .selectFrom("banks")
    .selectAll()
    .where("id", ">", after)
    .orderBy("id")
    .limit(limit)
    .execute();
}

/** Changes what operators set on a bank, and returns it if it exists. */
export function updateBank(
  { db }: Session,
  bankId: string,
  changes: Partial<Pick<BankRow, "owner" | "settings">>,
): Promise<BankRow | undefined> {
  return db
    .updateTable("banks")
    .set(changes)
    .where("id", "=", bankId)
    .returningAll()
    .executeTakeFirst();
}

/** Removes a locked bank that holds no memory, with its record of recalls. */
export async function deleteBankRow({ db }: Session, bankId: string): Promise<void> {
  await db.deleteFrom("recalls").where("bank_id", "=", bankId).execute();
  await db.deleteFrom("banks").where("id", "=", bankId).execute();
}
