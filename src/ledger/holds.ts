import { ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import { ServiceError } from "../errors/service-error.js";
import { type AuditEvent, appendAudit } from "./audit/append-audit.js";
import type { Session } from "./ledger.js";
import type { HoldRow } from "./tables/governance.js";

/** Whether a bank has any legal hold. The answer lasts while the bank is locked. */
export async function isHeld({ db }: Session, bankId: string): Promise<boolean> {
  const hold = await db
    .selectFrom("holds")
    .select("hold_id")
    .where("bank_id", "=", bankId)
    .limit(1)
    .executeTakeFirst();
  return hold !== undefined;
}

/** It names no hold, since only the bank's administrators may list them. */
export function legalHold(): ServiceError {
  const message = "The bank is under a legal hold, so nothing in it can be deleted or replaced";
  return new ServiceError(ErrorReason.LEGAL_HOLD, message);
}

export function isLegalHold(error: unknown): error is ServiceError {
  return error instanceof ServiceError && error.reason === ErrorReason.LEGAL_HOLD;
}

/** Audits an attempt that a hold has stopped. The transaction must be one that commits. */
export function recordBlocked(
  session: Session,
  operation: string,
  event: Omit<AuditEvent, "type" | "details">,
): Promise<void> {
  return appendAudit(session, {
    ...event,
    type: "bank.legal_hold.blocked",
    details: { operation },
  });
}

/** Adds a hold to a locked bank. Returns false if it has one of that name. */
export async function insertHold({ db }: Session, hold: HoldRow): Promise<boolean> {
  const result = await db
    .insertInto("holds")
    .values(hold)
    .onConflict((conflict) => conflict.doNothing())
    .executeTakeFirstOrThrow();
  return Boolean(result.numInsertedOrUpdatedRows);
}

/** Returns whether there was such a hold. */
export async function deleteHold(
  { db }: Session,
  bankId: string,
  holdId: string,
): Promise<boolean> {
  const result = await db
    .deleteFrom("holds")
    .where("bank_id", "=", bankId)
    .where("hold_id", "=", holdId)
    .executeTakeFirstOrThrow();
  return result.numDeletedRows > 0n;
}

/** A bank's holds, oldest first. */
export function loadHolds({ db }: Session, bankId: string): Promise<HoldRow[]> {
  return db
    .selectFrom("holds")
    .selectAll()
    .where("bank_id", "=", bankId)
    .orderBy("set_at")
    .orderBy("hold_id")
    .execute();
}
