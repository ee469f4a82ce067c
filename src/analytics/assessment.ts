/** What the last health check found of one bank. It holds no memory text. */
export interface BankAssessment {
  readonly bankId: string;
  /** Unix milliseconds. */
  readonly assessedAt: number;
  /** From 0 to 1. */
  readonly score: number;
  /** Current memories. */
  readonly memoryCount: number;
  /** Of those, the commonest types, with the rest under `other`. Callers choose the names. */
  readonly countsByFactType: Readonly<Record<string, number>>;
  /** `deleted` counts all that the bank has had erased. */
  readonly countsByState: Readonly<Record<"active" | "archived" | "deleted", number>>;
  /** From 0 to 1, as are the rates. A rate is undefined when there was nothing to measure. */
  readonly staleness: number;
  readonly dedupRate: number | undefined;
  readonly recallHitRate: number | undefined;
}

/** Reads the stored assessments of at most `limit` banks, those with the most memories first. */
export type ReadAssessments = (limit: number) => Promise<BankAssessment[]>;

/** A bank has been found noisy. Only the replica that found it says so. */
export interface Detection {
  readonly bankId: string;
  readonly action: "warn" | "throttle" | "pause";
  readonly signals: readonly string[];
}

export type DetectionListener = (detection: Detection) => void;
