import { describeError } from "../../errors/describe-error.js";
import { TimeLimitError, withTimeLimit } from "../../errors/time-limit.js";
import { inStage } from "../../telemetry/tracing.js";

export type Arm =
  | "semantic"
  | "keyword"
  | "temporal"
  | "graph"
  | "neighbour"
  | "feedback"
  | "spread"
  | "reranker"
  | "engine"
  | "dispositions";

export interface StageRecord {
  readonly name: string;
  readonly bankId: string;
  readonly durationMs: number;
  readonly candidates: number;
  readonly problem: string;
}

/** Times the steps of one recall, and keeps note of those that let it down. */
export interface RecallTrace {
  readonly stages: readonly StageRecord[];
  /** The arms that answered. */
  readonly used: ReadonlySet<Arm>;
  /** The arms that failed, ran late or lack something. */
  readonly degraded: ReadonlySet<Arm>;
  /** The cause of each failure, for the log. Callers see less, since a cause can name hosts. */
  readonly failures: ReadonlyMap<Arm, string>;
  /** Runs a step that the recall cannot do without. */
  time<Result>(name: string, bankId: string, work: () => Promise<Result> | Result): Promise<Result>;
  /** Runs a step of an arm. If it fails or is late, the arm is degraded and the result undefined. */
  attempt<Result>(
    step: { readonly arm: Arm; readonly name?: string; readonly bankId: string },
    work: (signal: AbortSignal) => Promise<Result>,
  ): Promise<Result | undefined>;
  /** Notes a shortfall that is no news to the operator. */
  degrade(arm: Arm, bankId: string, problem: string): void;
  /** Notes, for the trace only, that an arm which works has left something out by design. */
  remark(arm: Arm, bankId: string, problem: string): void;
}

/** Whether an arm was wanted and never answered. */
export function isDown(trace: RecallTrace, arm: Arm): boolean {
  return trace.degraded.has(arm) && !trace.used.has(arm);
}

export function createRecallTrace(signal: AbortSignal, armTimeoutMs: number): RecallTrace {
  const stages: StageRecord[] = [];
  const used = new Set<Arm>();
  const degraded = new Set<Arm>();
  const failures = new Map<Arm, string>();

  function fail(arm: Arm, stage: Omit<StageRecord, "candidates">): void {
    stages.push({ ...stage, candidates: 0 });
    degraded.add(arm);
  }

  async function time<Result>(
    name: string,
    bankId: string,
    work: () => Promise<Result> | Result,
  ): Promise<Result> {
    const startedAt = performance.now();
    const result = await inStage(`recall.${name}`, bankId, async () => work());
    const candidates = Array.isArray(result) ? result.length : 0;
    stages.push({
      name,
      bankId,
      durationMs: performance.now() - startedAt,
      candidates,
      problem: "",
    });
    return result;
  }

  return {
    stages,
    used,
    degraded,
    failures,
    time,
    async attempt({ arm, name = arm, bankId }, work) {
      const startedAt = performance.now();
      try {
        const result = await time(name, bankId, () => withTimeLimit(armTimeoutMs, signal, work));
        if (name === arm) {
          used.add(arm);
        }
        return result;
      } catch (error) {
        signal.throwIfAborted();
        const durationMs = performance.now() - startedAt;
        const isLate = error instanceof TimeLimitError;
        const problem = isLate ? error.message : "It failed. The server's log has the cause";
        fail(arm, { name, bankId, durationMs, problem });
        failures.set(arm, describeError(error));
        return undefined;
      }
    },
    remark(arm, bankId, problem) {
      stages.push({ name: arm, bankId, durationMs: 0, candidates: 0, problem });
    },
    degrade: (arm, bankId, problem) => fail(arm, { name: arm, bankId, durationMs: 0, problem }),
  };
}
