import type { BankAssessment } from "../analytics/assessment.js";
import type { GaugeDefinition, Point } from "./gauges.js";
import type { BankReading, LedgerReading } from "./ledger-reading.js";

/** The fact type of the memories that a health check has yet to sort. */
const UNASSESSED = "unassessed";

/** The total is always the present one. A bank that has shrunk may have lost any type, so none is named. */
function countByFactType({ memoryCount, assessment }: BankReading): Map<string, number> {
  if (assessment === undefined || assessment.memoryCount > memoryCount) {
    return new Map([[UNASSESSED, memoryCount]]);
  }
  const counts = new Map(Object.entries(assessment.countsByFactType));
  const added = memoryCount - assessment.memoryCount;
  return counts.set(UNASSESSED, (counts.get(UNASSESSED) ?? 0) + added);
}

function assessed(
  name: string,
  help: string,
  measure: (assessment: BankAssessment) => number | undefined,
): GaugeDefinition<LedgerReading> {
  return {
    name,
    help,
    labelNames: ["bank_id"],
    pointsOf: ({ banks }) =>
      banks.map(({ bankId, assessment }) => [
        assessment && measure(assessment),
        { bank_id: bankId },
      ]),
  };
}

/** The state of each bank that has a label. */
export const BANK_GAUGES: readonly GaugeDefinition<LedgerReading>[] = [
  {
    name: "astrocyte_bank_memory_count",
    help: "Current memories, by the fact types that the last health check found.",
    labelNames: ["bank_id", "fact_type"],
    pointsOf: ({ banks }) =>
      banks.flatMap((bank) =>
        [...countByFactType(bank)].map(
          ([type, count]): Point => [count, { bank_id: bank.bankId, fact_type: type }],
        ),
      ),
  },
  {
    name: "astrocyte_bank_memories",
    help: "Memories that are active now, and those archived or deleted at the last health check.",
    labelNames: ["bank_id", "state"],
    pointsOf: ({ banks }) =>
      banks.flatMap(({ bankId, memoryCount, assessment }) =>
        Object.entries({ ...assessment?.countsByState, active: memoryCount }).map(
          ([state, count]): Point => [count, { bank_id: bankId, state }],
        ),
      ),
  },
  assessed("astrocyte_bank_health_score", "Health, from 0 to 1.", ({ score }) => score),
  assessed(
    "astrocyte_bank_stale_memory_percent",
    "Memories not recalled in 30 days, from 0 to 100.",
    ({ staleness }) => staleness * 100,
  ),
  assessed(
    "astrocyte_bank_dedup_rate",
    "The share of retains that were duplicates, from 0 to 1.",
    ({ dedupRate }) => dedupRate,
  ),
  assessed(
    "astrocyte_bank_recall_hit_rate",
    "The share of recalls that had a hit, from 0 to 1.",
    ({ recallHitRate }) => recallHitRate,
  ),
];
