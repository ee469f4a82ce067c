import { ServiceError } from "../errors/service-error.js";
import type { GovernedBank } from "../policy/homeostasis/allowance.js";
import { findRestraining, restrain } from "../policy/homeostasis/restraint.js";
import type { MemoryDependencies } from "./dependencies.js";
import { hasKnownKey } from "./ration-items.js";
import type { NewItem } from "./store-items.js";

/** Refuses the items that a noisy bank's throttle or pause holds back. Retries always get their reply. */
export async function restrainItems(
  { ledger, now }: MemoryDependencies,
  bank: GovernedBank,
  items: readonly (NewItem | ServiceError)[],
): Promise<readonly (NewItem | ServiceError)[]> {
  const verdict = await findRestraining(ledger, bank, now());
  if (verdict === undefined) {
    return items;
  }
  const offered = await ledger.read(async (session) => {
    const indexes: number[] = [];
    for (const [index, item] of items.entries()) {
      if (!(item instanceof ServiceError || (await hasKnownKey(session, bank.bankId, item)))) {
        indexes.push(index);
      }
    }
    return indexes;
  });
  const { admitted, refusal } = await restrain(ledger, bank, verdict, offered.length);
  const refused = new Set(offered.slice(admitted));
  return items.map((item, index) => (refused.has(index) ? refusal : item));
}
