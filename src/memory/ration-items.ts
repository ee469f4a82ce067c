import { ServiceError } from "../errors/service-error.js";
import { findKey } from "../ledger/idempotency-keys.js";
import type { Session } from "../ledger/ledger.js";
import { digest } from "../pipeline/digest.js";
import { type GovernedBank, isLimited, readAllowance } from "../policy/homeostasis/allowance.js";
import type { MemoryDependencies } from "./dependencies.js";
import type { NewItem } from "./store-items.js";

/** Whether an item's idempotency key has been used, so that it will store nothing. */
export async function hasKnownKey(
  session: Session,
  bankId: string,
  { idempotencyKey: key }: NewItem,
): Promise<boolean> {
  return key !== "" && (await findKey(session, bankId, digest(key))) !== undefined;
}

/**
 * Refuses the items that the bank's limits have no room for, before they cost an embedding.
 * Nothing is taken here: the transaction that stores an item checks again, and takes.
 */
export async function rationItems(
  { ledger, now }: MemoryDependencies,
  bank: GovernedBank,
  items: readonly (NewItem | ServiceError)[],
): Promise<readonly (NewItem | ServiceError)[]> {
  const demand = { banks: [bank], operation: "retain", now: now() } as const;
  if (!isLimited(demand)) {
    return items;
  }
  return ledger.read(async (session) => {
    const allowance = await readAllowance(session, demand);
    const rationed: (NewItem | ServiceError)[] = [];
    for (const item of items) {
      if (item instanceof ServiceError || (await hasKnownKey(session, bank.bankId, item))) {
        rationed.push(item);
        continue;
      }
      const refusal = allowance.refusal();
      if (refusal === undefined) {
        allowance.take();
      }
      rationed.push(refusal ?? item);
    }
    return rationed;
  });
}
