import { appendAudit } from "../../ledger/audit/append-audit.js";
import { appendEvents } from "../../ledger/events/append-events.js";
import type { Session } from "../../ledger/ledger.js";
import { systemAuthor } from "../../spi/caller.js";
import type { Logger } from "../../telemetry/logger.js";
import { logPolicyEvent } from "../../telemetry/policy-event.js";
import type { Detection } from "../assessment.js";

/** A detection, with what its records say. */
export interface Finding extends Detection {
  readonly alertHook: string;
  readonly at: number;
  /** Of the call that tripped it. */
  readonly requestId: string;
}

/** Puts a finding in the audit log and in the bank's stream. */
export async function recordFinding(session: Session, finding: Finding): Promise<void> {
  const { bankId, action, signals, alertHook, at, requestId } = finding;
  const author = { ...systemAuthor("analytics"), requestId };
  await appendAudit(session, {
    type: "bank.noisy_agent.detected",
    bankId,
    author,
    at,
    details: { action, signals: signals.join(","), alert_hook: alertHook },
  });
  await appendEvents(session, { bankId, author, at }, [
    { type: "on_noisy_agent_detected", name: alertHook, data: { action, signals: [...signals] } },
  ]);
}

export function logFinding(logger: Logger, finding: Finding): void {
  const { bankId, action, signals, alertHook, requestId } = finding;
  logPolicyEvent(logger, {
    event: alertHook,
    level: "warn",
    message: "A bank's traffic looks like a noisy agent's",
    bankId,
    call: { requestId },
    data: { action, signals },
  });
}
