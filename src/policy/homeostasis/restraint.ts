import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import type { NoisyAgentPolicy } from "../../config/sections/analytics.js";
import { ServiceError } from "../../errors/service-error.js";
import { addOffered, findNoisyBank } from "../../ledger/analytics/noisy-banks.js";
import type { Ledger } from "../../ledger/ledger.js";
import type { NoisyBankRow } from "../../ledger/tables/analytics.js";
import type { GovernedBank } from "./allowance.js";

/** Any retry may be the one that gets through, so this only has to slow a loop that obeys it. */
const THROTTLE_RETRY_MS = 1000;

/** What a throttle or a pause does to the items of one call. */
export interface Restraint {
  /** How many of them, from the first, may go on. */
  readonly admitted: number;
  readonly refusal: ServiceError;
}

/** A verdict holds until its end, and only while the bank's policy still asks for its action. */
export function isInForce(verdict: NoisyBankRow, policy: NoisyAgentPolicy, now: number): boolean {
  const hasEnded = verdict.ends_at !== null && verdict.ends_at <= now;
  return policy.enabled && policy.action === verdict.action && !hasEnded;
}

export function signalsOf(verdict: NoisyBankRow): string[] {
  return JSON.parse(verdict.signals);
}

/** The throttle or pause that holds on a bank. Where policy allows neither, the ledger is not asked. */
export async function findRestraining(
  ledger: Ledger,
  { bankId, policy }: GovernedBank,
  now: number,
): Promise<NoisyBankRow | undefined> {
  const { noisy_agent: noisy } = policy.analytics;
  if (!noisy.enabled || noisy.action === "warn") {
    return undefined;
  }
  const verdict = await ledger.read((session) => findNoisyBank(session, bankId));
  return verdict !== undefined && isInForce(verdict, noisy, now) ? verdict : undefined;
}

/** Puts `count` new items to a throttle or a pause. */
export async function restrain(
  ledger: Ledger,
  { bankId, policy }: GovernedBank,
  verdict: NoisyBankRow,
  count: number,
): Promise<Restraint> {
  const cause = `its traffic looks like a noisy agent's (${signalsOf(verdict).join(", ")})`;
  if (verdict.action === "pause") {
    const message = `Bank ${bankId} takes no retains until an operator resumes it: ${cause}`;
    return { admitted: 0, refusal: new ServiceError(ErrorReason.BANK_PAUSED, message) };
  }
  const percent = policy.analytics.noisy_agent.throttle_to_percent;
  const shareOf = (items: number): number => Math.floor((items * percent) / 100);
  const offered = await ledger.write((session) => addOffered(session, bankId, count));
  const message = `Bank ${bankId} is throttled to ${percent}% of retains: ${cause}`;
  return {
    admitted: offered === undefined ? count : shareOf(offered) - shareOf(offered - count),
    refusal: new ServiceError(ErrorReason.BANK_THROTTLED, message, {
      retryDelayMs: THROTTLE_RETRY_MS,
    }),
  };
}
