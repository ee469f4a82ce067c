import type { NoisyAgentPolicy } from "../../config/sections/analytics.js";
import {
  deleteNoisyBank,
  findNoisyBank,
  findTraffic,
  saveNoisyBank,
  saveTraffic,
} from "../../ledger/analytics/noisy-banks.js";
import type { Session } from "../../ledger/ledger.js";
import type { BankRow } from "../../ledger/schema.js";
import type { NoisyBankRow } from "../../ledger/tables/analytics.js";
import { isInForce, signalsOf } from "../../policy/homeostasis/restraint.js";
import { MINUTE_MS } from "../../text/calendar.js";
import type { ActivityEvent } from "../activity.js";
import { type Finding, recordFinding } from "./events.js";
import { judge, type Signal } from "./signals.js";
import { parseTraffic, startAfresh } from "./traffic.js";

function toVerdict(
  { bankId, at }: ActivityEvent,
  signals: readonly Signal[],
  { action, cooldown_minutes: cooldown }: NoisyAgentPolicy,
  earlier: NoisyBankRow | undefined,
): NoisyBankRow {
  return {
    bank_id: bankId,
    action,
    signals: JSON.stringify([...new Set([...(earlier ? signalsOf(earlier) : []), ...signals])]),
    detected_at: earlier?.detected_at ?? at,
    ends_at: action === "pause" ? null : at + Math.ceil(cooldown * MINUTE_MS),
    offered: 0,
  };
}

/** Judges the latest calls to a locked bank, and returns each new finding. One that goes on is not new. */
export async function watchBank(
  session: Session,
  bank: BankRow,
  policy: NoisyAgentPolicy,
  events: readonly ActivityEvent[],
): Promise<Finding[]> {
  const bankId = bank.id;
  const traffic = parseTraffic((await findTraffic(session, bankId))?.body);
  let verdict = await findNoisyBank(session, bankId);
  const findings: Finding[] = [];
  // That an empty bank has no hits says nothing of its agent.
  for (const event of events.filter(({ recalls }) => recalls === 0 || bank.memory_count > 0)) {
    const { at, requestId } = event;
    if (verdict !== undefined && !isInForce(verdict, policy, at)) {
      await deleteNoisyBank(session, bankId);
      verdict = undefined;
      startAfresh(traffic, at);
    }
    const signals = judge(traffic, event, policy);
    if (signals.length > 0) {
      if (verdict === undefined) {
        const { action, alert_hook: alertHook } = policy;
        findings.push({ bankId, action, signals, alertHook, at, requestId });
      }
      verdict = toVerdict(event, signals, policy, verdict);
      await saveNoisyBank(session, verdict);
      // It takes a whole new sample to prolong the verdict.
      startAfresh(traffic, at);
    }
  }
  await saveTraffic(session, { bank_id: bankId, body: JSON.stringify(traffic) });
  for (const finding of findings) {
    await recordFinding(session, finding);
  }
  return findings;
}

/** Ends a locked bank's verdict, and sets aside all its traffic up to `now`. */
export async function pardonBank(session: Session, bankId: string, now: number): Promise<void> {
  const traffic = parseTraffic((await findTraffic(session, bankId))?.body);
  startAfresh(traffic, now);
  await saveTraffic(session, { bank_id: bankId, body: JSON.stringify(traffic) });
  await deleteNoisyBank(session, bankId);
}
