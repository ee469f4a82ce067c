import type { NoisyBankRow } from "../ledger/tables/analytics.js";
import { signalsOf } from "../policy/homeostasis/restraint.js";
import type { Measurements } from "./assess-bank.js";
import { ACTIVE_MS } from "./census.js";
import { isIdle, type Metrics, metricsOf } from "./health-score.js";

const SEVERITIES = ["critical", "warning", "info"] as const;

type Severity = (typeof SEVERITIES)[number];

export interface Issue {
  readonly severity: Severity;
  readonly code: string;
  readonly message: string;
  readonly recommendation: string;
}

interface Rule extends Pick<Issue, "code" | "recommendation"> {
  readonly metric: keyof Metrics;
  /** Whether there is enough to go on. */
  readonly applies: (measurements: Measurements) => boolean;
  readonly side: "below" | "above";
  readonly limits: Partial<Record<Severity, number>>;
  readonly describe: (value: number) => string;
}

function percent(share: number): string {
  return `${Math.round(share * 100)}%`;
}

/** docs/analytics.md has the same table. */
const RULES: readonly Rule[] = [
  {
    code: "LOW_RECALL_HIT_RATE",
    metric: "recallHitRate",
    applies: ({ activity }) => activity.recalls >= 5,
    side: "below",
    limits: { critical: 0.3, warning: 0.6 },
    describe: (value) => `${percent(value)} of recalls found a memory.`,
    recommendation:
      "Check that agents ask the bank that they write to, with filters that can match.",
  },
  {
    code: "LOW_RECALL_SCORE",
    metric: "avgRecallScore",
    applies: ({ activity }) => activity.hits >= 5,
    side: "below",
    limits: { info: 0.5 },
    describe: (value) => `The best hit scored ${value.toFixed(2)} on average.`,
    recommendation:
      "Ask whole questions, and retain statements that name who and what they concern.",
  },
  {
    code: "HIGH_DEDUP_RATE",
    metric: "dedupRate",
    applies: ({ activity }) => activity.retains >= 10,
    side: "above",
    limits: { warning: 0.5, info: 0.2 },
    describe: (value) => `${percent(value)} of retains were duplicates.`,
    recommendation: "Retain only new turns, and give retries an idempotency key.",
  },
  {
    code: "LOW_REFLECT_SUCCESS",
    metric: "reflectSuccessRate",
    applies: ({ activity }) => activity.reflects >= 3,
    side: "below",
    limits: { warning: 0.5, info: 0.8 },
    describe: (value) => `${percent(value)} of reflections found an answer.`,
    recommendation: "Recall the same questions with explain, to see what the bank lacks.",
  },
  {
    code: "SHORT_CONTENT",
    metric: "avgContentLength",
    applies: ({ activity }) => activity.retains >= 5,
    side: "below",
    limits: { info: 50 },
    describe: (value) => `Retains averaged ${Math.floor(value)} characters.`,
    recommendation: "Retain whole statements, and give short turns a session_id.",
  },
  {
    code: "LOW_RECALL_TO_RETAIN_RATIO",
    metric: "recallToRetainRatio",
    applies: ({ activity }) => activity.retains >= 10,
    side: "below",
    limits: { info: 0.5 },
    describe: (value) => `There were ${value.toFixed(2)} recalls for each retain.`,
    recommendation: "Unless this was an import, check that agents recall before they answer.",
  },
  {
    code: "HIGH_STALENESS",
    metric: "staleness",
    applies: ({ ageMs }) => ageMs >= ACTIVE_MS,
    side: "above",
    limits: { warning: 0.7 },
    describe: (value) => `${percent(value)} of memories have not been recalled in 30 days.`,
    recommendation: "Turn on lifecycle to archive them, or retain less.",
  },
];

const NO_ACTIVITY: Issue = {
  severity: "info",
  code: "NO_ACTIVITY",
  message: "There has been no retain, recall or reflection in seven days.",
  recommendation: "Check that agents use this bank id, or delete the bank if it is done with.",
};

function applyRule(rule: Rule, value: number): Issue[] {
  const { code, recommendation } = rule;
  const severity = SEVERITIES.find((each) => {
    const limit = rule.limits[each];
    return limit !== undefined && (rule.side === "below" ? value < limit : value > limit);
  });
  return severity ? [{ severity, code, message: rule.describe(value), recommendation }] : [];
}

function noisyIssue(verdict: NoisyBankRow): Issue {
  const { action } = verdict;
  return {
    severity: action === "warn" ? "warning" : "critical",
    code: "NOISY_AGENT",
    message: `Traffic looks like a noisy agent's (${signalsOf(verdict).join(", ")}). The action is ${action}.`,
    recommendation: `Stop or mend the agent, then run: astrocyte banks resume ${verdict.bank_id}`,
  };
}

/** What is amiss in a bank, the most severe first. */
export function findIssues(measurements: Measurements, verdict?: NoisyBankRow): Issue[] {
  const metrics = metricsOf(measurements);
  const measured = RULES.filter((rule) => rule.applies(measurements)).flatMap((rule) => {
    const value = metrics[rule.metric];
    return value === undefined ? [] : applyRule(rule, value);
  });
  const issues = [
    ...(verdict === undefined ? [] : [noisyIssue(verdict)]),
    ...measured,
    ...(isIdle(measurements) ? [NO_ACTIVITY] : []),
  ];
  return SEVERITIES.flatMap((severity) => issues.filter((issue) => issue.severity === severity));
}
