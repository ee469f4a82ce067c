import type { BankAssessment, ReadAssessments } from "../analytics/assessment.js";
import {
  type DerivationBacklog,
  readDerivationBacklogs,
} from "../ledger/derivation/job-backlog.js";
import { type ConsumerBacklog, readConsumerBacklogs } from "../ledger/events/consumers.js";
import type { Ledger } from "../ledger/ledger.js";
import { type IndexBacklog, readBacklog } from "../ledger/outbox-backlog.js";
import { loadSchedules } from "../ledger/schedules.js";
import { countBanks, type LlmTotal, loadBankSizes, sumLlmUsage } from "../ledger/service-totals.js";
import type { ScheduleRow } from "../ledger/tables/governance.js";
import { usageKeyOf } from "../policy/homeostasis/llm-spend.js";

export interface LedgerSources {
  readonly ledger: Ledger;
  /** The indexes that the outbox feeds. */
  readonly targetNames: readonly string[];
  readonly readAssessments: ReadAssessments;
  readonly now: () => number;
}

/** A bank that has a label. */
export interface BankReading {
  readonly bankId: string;
  readonly memoryCount: number;
  /** Undefined until its first health check. */
  readonly assessment: BankAssessment | undefined;
}

/** What every replica sees alike. No part of it takes a scan of memories. */
export interface LedgerReading {
  readonly at: number;
  readonly totals: { readonly banks: number; readonly memories: number };
  readonly banks: readonly BankReading[];
  readonly outbox: readonly (IndexBacklog & { readonly index: string })[];
  readonly derivations: readonly DerivationBacklog[];
  readonly consumers: readonly ConsumerBacklog[];
  readonly schedules: readonly ScheduleRow[];
  readonly llmTotals: readonly LlmTotal[];
}

/** The labels go to the banks that were largest at their last health check, so replicas agree on them. */
export async function readLedger(sources: LedgerSources, maxBanks: number): Promise<LedgerReading> {
  const { ledger, targetNames, readAssessments, now } = sources;
  const assessments = new Map((await readAssessments(maxBanks)).map((each) => [each.bankId, each]));
  const at = now();
  const { day } = usageKeyOf({ bankId: "", purpose: "reflect", at });
  return ledger.read(async (session) => {
    const sizes = await loadBankSizes(session, [...assessments.keys()], maxBanks);
    const outbox = [];
    for (const index of targetNames) {
      outbox.push({ ...(await readBacklog(session, index)), index });
    }
    return {
      at,
      totals: await countBanks(session),
      banks: sizes.map(({ id, memory_count: memoryCount }) => ({
        bankId: id,
        memoryCount,
        assessment: assessments.get(id),
      })),
      outbox,
      derivations: await readDerivationBacklogs(session),
      consumers: await readConsumerBacklogs(session),
      schedules: await loadSchedules(session),
      llmTotals: await sumLlmUsage(session, day),
    };
  });
}
