import { Counter, Histogram } from "prom-client";
import { ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import type { OperationListener, OperationReport } from "../memory/operation-report.js";
import { type BankCounter, createBankCounter } from "./bank-counter.js";
import type { BankLabels } from "./bank-labels.js";
import { LATENCY_BUCKETS_MS } from "./buckets.js";
import type { Registries } from "./registries.js";

type Operation = OperationReport["operation"];

const LIMITED = [ErrorReason.RATE_LIMITED, ErrorReason.QUOTA_EXCEEDED];

const RESTRAINED = [ErrorReason.BANK_THROTTLED, ErrorReason.BANK_PAUSED];

const FAULTS = [
  ErrorReason.INTERNAL,
  ErrorReason.DEPENDENCY_UNAVAILABLE,
  ErrorReason.DEADLINE_EXCEEDED,
  ErrorReason.SHUTTING_DOWN,
];

function statusOf(reason: ErrorReason | undefined): string {
  if (reason === undefined) {
    return "ok";
  }
  if (LIMITED.includes(reason)) {
    return "rate_limited";
  }
  if (RESTRAINED.includes(reason)) {
    return "restrained";
  }
  return FAULTS.includes(reason) ? "error" : "refused";
}

function byOperation<Value>(make: (operation: Operation) => Value): Record<Operation, Value> {
  return {
    retain: make("retain"),
    recall: make("recall"),
    reflect: make("reflect"),
    forget: make("forget"),
  };
}

/** Counts the memory operations by bank, and times them. */
export function createOperationSeries(
  registries: Registries,
  banks: BankLabels,
): OperationListener {
  const registers = [registries.common];
  const calls = byOperation<BankCounter>((operation) =>
    createBankCounter(registries, banks, {
      name: `astrocyte_${operation}s_total`,
      help: `Calls to ${operation} that passed access control.`,
      label: "status",
      expected: ["ok"],
    }),
  );
  const latencies = new Map<Operation, Histogram>();
  for (const operation of ["retain", "recall"] as const) {
    const name = `astrocyte_${operation}_latency_ms`;
    const help = `The time that a successful ${operation} took, in milliseconds.`;
    latencies.set(operation, new Histogram({ name, help, buckets: LATENCY_BUCKETS_MS, registers }));
  }
  const items = createBankCounter(registries, banks, {
    name: "astrocyte_retained_items_total",
    help: "Items that were taken, retries aside, and items of batches that were refused.",
    label: "outcome",
    expected: ["new", "duplicate"],
  });
  const limited = createBankCounter(registries, banks, {
    name: "astrocyte_rate_limited_total",
    help: "Calls, and items of batches, that a bank's limits refused.",
    label: "operation",
    expected: [],
  });
  const degraded = new Counter({
    name: "astrocyte_degraded_recalls_total",
    help: "Recalls that were answered without an arm, once for each such arm.",
    labelNames: ["arm"],
    registers,
  });

  return (report) => {
    const { bankId, operation, reason } = report;
    // A recall succeeds on a bank that does not exist, so success alone proves nothing.
    if (report.items > 0 || report.hits > 0) {
      banks.admit(bankId);
    }
    calls[operation](bankId, statusOf(reason));
    const reasons = reason === undefined ? report.refusals : [reason];
    limited(bankId, operation, reasons.filter((each) => LIMITED.includes(each)).length);
    if (operation === "retain") {
      items(bankId, "new", report.items - report.duplicates);
      items(bankId, "duplicate", report.duplicates);
      items(bankId, "refused", report.refusals.length);
    }
    if (report.isFirstBank && reason === undefined) {
      latencies.get(operation)?.observe(report.durationMs);
      for (const arm of report.degraded) {
        degraded.inc({ arm });
      }
    }
  };
}
