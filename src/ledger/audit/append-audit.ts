import type { Author } from "../../spi/caller.js";
import type { Session } from "../ledger.js";
import { hashRecord } from "./hash-record.js";

/** The chain of denials, and of records that concern no bank. */
export const SERVICE_CHAIN = "";

export type AuditDetails = Record<string, string | number | boolean>;

/** It is kept for ever, so it must hold no memory text, tags, metadata or secret. */
export interface AuditEvent {
  readonly type: string;
  /** Empty for none. */
  readonly bankId: string;
  readonly author: Author;
  readonly at: number;
  readonly memoryIds?: readonly string[];
  readonly details?: AuditDetails;
}

/**
 * Adds a record to a chain, by default its bank's. The chain stays locked until the transaction
 * ends, so a transaction that locks a bank must do that first.
 */
export async function appendAudit(
  { db }: Session,
  event: AuditEvent,
  chain: string = event.bankId,
): Promise<void> {
  // The update changes nothing. It takes the lock, and reads the head as its last holder left it.
  const head = await db
    .insertInto("audit_heads")
    .values({ chain, sequence: 0, hash: "" })
    .onConflict((conflict) =>
      conflict.column("chain").doUpdateSet((eb) => ({ hash: eb.ref("audit_heads.hash") })),
    )
    .returning(["sequence", "hash"])
    .executeTakeFirstOrThrow();
  const { caller, requestId } = event.author;
  const record = {
    chain,
    sequence: head.sequence + 1,
    type: event.type,
    bank_id: event.bankId,
    actor: caller.principal ?? "",
    on_behalf_of: caller.onBehalfOf ?? "",
    request_id: requestId,
    occurred_at: event.at,
    memory_ids: JSON.stringify(event.memoryIds ?? []),
    details: JSON.stringify(event.details ?? {}),
  };
  await db
    .insertInto("audit_records")
    .values({ ...record, hash: hashRecord(head.hash, record) })
    .execute();
}
