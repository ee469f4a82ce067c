import { DERIVATION_KINDS } from "../ledger/tables/derivation.js";
import type { GaugeDefinition, Point } from "./gauges.js";
import type { LedgerReading } from "./ledger-reading.js";

function jobPoints({ derivations }: LedgerReading): Point[] {
  return DERIVATION_KINDS.flatMap((kind): Point[] => {
    const {
      pending = 0,
      failing = 0,
      failed = 0,
    } = derivations.find((each) => each.kind === kind) ?? {};
    return [
      [pending - failing, { kind, state: "pending" }],
      [failing, { kind, state: "retrying" }],
      [failed, { kind, state: "failed" }],
    ];
  });
}

function tokenPoints({ llmTotals }: LedgerReading): Point[] {
  return [...DERIVATION_KINDS, "reflect"].flatMap((purpose): Point[] => {
    const total = llmTotals.find((each) => each.purpose === purpose);
    return [
      [total?.input_tokens ?? 0, { purpose, direction: "input" }],
      [total?.output_tokens ?? 0, { purpose, direction: "output" }],
    ];
  });
}

/** The state of the whole service. No label is `job`, which Prometheus keeps for itself. */
export const LEDGER_GAUGES: readonly GaugeDefinition<LedgerReading>[] = [
  {
    name: "astrocyte_banks",
    help: "Banks in the ledger, with a label or without.",
    labelNames: [],
    pointsOf: ({ totals }) => [[totals.banks]],
  },
  {
    name: "astrocyte_memories",
    help: "Current memories in all banks.",
    labelNames: [],
    pointsOf: ({ totals }) => [[totals.memories]],
  },
  {
    name: "astrocyte_outbox_tasks",
    help: "Writes that an index has yet to apply.",
    labelNames: ["index", "state"],
    pointsOf: ({ outbox }) =>
      outbox.flatMap(({ index, pending, failing }): Point[] => [
        [pending - failing, { index, state: "pending" }],
        [failing, { index, state: "retrying" }],
      ]),
  },
  {
    name: "astrocyte_outbox_lag_seconds",
    help: "The age of the oldest write that an index has yet to apply.",
    labelNames: ["index"],
    pointsOf: ({ outbox, at }) =>
      outbox.map(({ index, queuedAt }) => [Math.max(0, at - (queuedAt ?? at)) / 1000, { index }]),
  },
  {
    name: "astrocyte_events_pending",
    help: "Events that a hook or a sink has yet to get through.",
    labelNames: ["consumer"],
    pointsOf: ({ consumers }) =>
      consumers.map(({ name, pending }) => [pending, { consumer: name }]),
  },
  {
    name: "astrocyte_events_lag_seconds",
    help: "The age of the oldest event that a hook or a sink has yet to get.",
    labelNames: ["consumer"],
    pointsOf: ({ consumers, at }) =>
      consumers.map(({ name, waitingSince }) => [
        Math.max(0, at - (waitingSince ?? at)) / 1000,
        { consumer: name },
      ]),
  },
  {
    name: "astrocyte_events_failing_banks",
    help: "Banks whose last delivery to a hook or a sink failed.",
    labelNames: ["consumer"],
    pointsOf: ({ consumers }) =>
      consumers.map(({ name, failing }) => [failing, { consumer: name }]),
  },
  {
    name: "astrocyte_events_dropped",
    help: "Events that a hook or a sink will never get, because they were skipped or grew too old.",
    labelNames: ["consumer"],
    pointsOf: ({ consumers }) =>
      consumers.map(({ name, dropped }) => [dropped, { consumer: name }]),
  },
  {
    name: "astrocyte_jobs",
    help: "The LLM's unfinished background jobs. A failed one waits for an operator.",
    labelNames: ["kind", "state"],
    pointsOf: jobPoints,
  },
  {
    name: "astrocyte_schedule_failed",
    help: "1 if a scheduled job's last run failed.",
    labelNames: ["schedule"],
    pointsOf: ({ schedules }) =>
      schedules.map((row) => [Number(row.last_error !== ""), { schedule: row.name }]),
  },
  {
    name: "astrocyte_llm_daily_tokens",
    help: "LLM tokens that all replicas have spent since midnight UTC.",
    labelNames: ["purpose", "direction"],
    pointsOf: tokenPoints,
  },
];
