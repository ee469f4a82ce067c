import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { createWriteBehind, type WriteBehind } from "../jobs/write-behind.js";
import { addActivity, advanceWriter, SPANS } from "../ledger/analytics/activity.js";
import { lockBank } from "../ledger/banks.js";
import type { Session } from "../ledger/ledger.js";
import type { OperationListener } from "../memory/operation-report.js";
import { type ActivityEvent, sumActivity, toEvent } from "./activity.js";
import type { DetectionListener } from "./assessment.js";
import type { AnalyticsDependencies } from "./dependencies.js";
import { groupBy } from "./group-by.js";
import { type Finding, logFinding } from "./noisy/events.js";
import { watchBank } from "./noisy/watch-bank.js";
import { startOfSpan } from "./periods.js";

/** A busy server spends two commits a second on counts, and a loop is still seen at once. */
const DELAY_MS = 500;

/** The most that goes in one transaction, so that it does not hold up calls. */
const SLICE_BANKS = 32;
const SLICE_EVENTS = 1000;

interface NumberedEvent extends ActivityEvent {
  /** Rises with each event of this process. */
  readonly sequence: number;
}

export interface ActivityLogOptions extends AnalyticsDependencies {
  readonly newId: () => string;
  readonly detectionListeners: readonly DetectionListener[];
}

export interface ActivityLog extends Pick<WriteBehind<ActivityEvent>, "flush" | "close"> {
  readonly record: OperationListener;
}

function* toSlices(events: readonly NumberedEvent[]): Generator<NumberedEvent[]> {
  const bankIds = new Set<string>();
  let start = 0;
  for (const [index, { bankId }] of events.entries()) {
    const length = index + 1 - start;
    bankIds.add(bankId);
    if (bankIds.size === SLICE_BANKS || length === SLICE_EVENTS || index === events.length - 1) {
      yield events.slice(start, index + 1);
      start = index + 1;
      bankIds.clear();
    }
  }
}

async function rollUp(
  session: Session,
  bankId: string,
  events: readonly ActivityEvent[],
): Promise<void> {
  for (const spanMs of SPANS) {
    for (const [start, group] of groupBy(events, ({ at }) => startOfSpan(at, spanMs))) {
      const key = { bank_id: bankId, span_ms: spanMs, starts_at: start };
      await addActivity(session, { ...key, ...sumActivity(group) });
    }
  }
}

/** Adds operations to their banks' rollups and judges them for noise, behind the reply. */
export function createActivityLog(options: ActivityLogOptions): ActivityLog {
  const { ledger, policies, logger, now } = options;
  const writerId = options.newId();
  let sequence = 0;

  async function writeSlice(session: Session, slice: readonly NumberedEvent[]): Promise<Finding[]> {
    const counted = await advanceWriter(session, writerId, slice.at(-1)?.sequence ?? 0, now());
    const uncounted = slice.filter((event) => event.sequence > counted);
    const byBank = groupBy(uncounted, (event) => event.bankId);
    const findings: Finding[] = [];
    // Banks are always locked in this order, so that two writers cannot wait on each other.
    for (const bankId of [...byBank.keys()].sort()) {
      const bank = await lockBank(session, bankId, 0);
      // Made-up ids leave no rows, and a bank inherits nothing from an earlier one of its name.
      const events = bank && byBank.get(bankId)?.filter(({ at }) => at >= bank.created_at);
      if (bank !== undefined && events?.length) {
        await rollUp(session, bankId, events);
        const policy = policies.ofRow(bankId, bank).analytics.noisy_agent;
        findings.push(...(policy.enabled ? await watchBank(session, bank, policy, events) : []));
      }
    }
    return findings;
  }

  async function write(events: readonly NumberedEvent[]): Promise<void> {
    for (const slice of toSlices(events)) {
      for (const finding of await ledger.write((session) => writeSlice(session, slice))) {
        logFinding(logger, finding);
        for (const listener of options.detectionListeners) {
          listener(finding);
        }
      }
      await yieldToEventLoop();
    }
  }

  const { add, flush, close } = createWriteBehind("bank activity", write, logger, DELAY_MS);
  return {
    record(report) {
      const event = toEvent(report, now);
      if (event !== undefined) {
        sequence += 1;
        add([{ ...event, sequence }]);
      }
    },
    flush,
    close,
  };
}
