export type Outcome = "passed" | "failed" | "skipped";

export interface CheckResult {
  readonly name: string;
  readonly outcome: Outcome;
  /** What was expected and what came instead, or why it was skipped. Empty when it passed. */
  readonly detail: string;
}

export interface SuiteResult {
  /** `handshake`, or a kind as the protocol spells it. */
  readonly kind: string;
  readonly checks: readonly CheckResult[];
}

export interface ConformanceReport {
  readonly plugin: { readonly address: string; readonly name: string; readonly version: string };
  /** False if a check failed, or the run was stopped. */
  readonly conforms: boolean;
  readonly counts: Readonly<Record<Outcome, number>>;
  readonly suites: readonly SuiteResult[];
}
