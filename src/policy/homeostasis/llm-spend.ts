import { addLlmUsage, type UsageKey } from "../../ledger/derivation/llm-usage.js";
import type { Session } from "../../ledger/ledger.js";
import { lockMeter, saveMeter } from "../../ledger/meters.js";
import type { MeterRow } from "../../ledger/tables/limits.js";
import type { TokenUsage } from "../../spi/llm.js";
import { dayOf, formatDay } from "../../text/calendar.js";
import type { Limit } from "../bank-policy.js";

/** The service's meter stands under this id, which no bank can have. */
const SERVICE = "";

/** Whose tokens a call spends. It counts for the day on which it began. */
export interface Account {
  readonly bankId: string;
  readonly purpose: UsageKey["purpose"];
  readonly at: number;
}

export interface DailyCaps {
  readonly service_tokens_per_day: Limit;
  readonly bank_tokens_per_day: Limit;
}

export function usageKeyOf({ bankId, purpose, at }: Account): UsageKey {
  return { day: formatDay(dayOf(at, "")), bank_id: bankId, purpose };
}

/** Always the service's first, so that two transactions cannot wait for each other. */
async function lockMeters(session: Session, account: Account): Promise<[MeterRow, MeterRow]> {
  const name = `llm_tokens ${usageKeyOf(account).day}`;
  const service = await lockMeter(session, SERVICE, name, account.at);
  return [service, await lockMeter(session, account.bankId, name, account.at)];
}

async function addTo(session: Session, meters: readonly MeterRow[], tokens: number): Promise<void> {
  for (const meter of meters) {
    await saveMeter(session, { ...meter, used: meter.used + tokens });
  }
}

/**
 * Sets aside the most that a call may cost, so that calls on all replicas together stay within the
 * caps. Returns the cap that has no room for it, if one has none. A worker that dies leaves it spent.
 */
export async function reserveTokens(
  session: Session,
  account: Account,
  tokens: number,
  caps: DailyCaps,
): Promise<keyof DailyCaps | undefined> {
  const [service, bank] = await lockMeters(session, account);
  for (const [key, meter] of [
    ["service_tokens_per_day", service],
    ["bank_tokens_per_day", bank],
  ] as const) {
    const cap = caps[key];
    if (cap !== "unlimited" && meter.used + tokens > cap) {
      return key;
    }
  }
  await addTo(session, [service, bank], tokens);
  return undefined;
}

/** Puts a call's cost in the place of what was reserved for it. With no `usage`, none was made. */
export async function settleTokens(
  session: Session,
  account: Account,
  usage: TokenUsage | undefined,
  reserved = 0,
): Promise<void> {
  const { inputTokens = 0, outputTokens = 0 } = usage ?? {};
  await addTo(session, await lockMeters(session, account), inputTokens + outputTokens - reserved);
  if (usage !== undefined) {
    const counts = { calls: 1, input_tokens: inputTokens, output_tokens: outputTokens };
    await addLlmUsage(session, { ...usageKeyOf(account), ...counts });
  }
}
