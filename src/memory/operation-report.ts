import type { ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import type { Call } from "./use-cases.js";

/** What an operation did in one bank. Counts that do not apply to it are 0. */
export interface OperationCounts {
  /** Retain: the items taken, duplicates included, retries not. Forget: the memories erased. */
  readonly items: number;
  /** Of `items`, those that the bank already held, whether or not its policy stored them again. */
  readonly duplicates: number;
  /** The length of `items` together. */
  readonly characters: number;
  /** When the first item was said, if its caller says so. */
  readonly occurredAt: number | undefined;
  /** Retries under an idempotency key. */
  readonly replays: number;
  /** Why each refused item of a batch was refused. The batch itself is `ok`. */
  readonly refusals: readonly ErrorReason[];
  /** Recall: the hits from this bank. Reflect: the sources from it that the reply lists. */
  readonly hits: number;
  /** As `hits`, from all the banks of the call. */
  readonly allHits: number;
  /** The best score among `hits`. */
  readonly topScore: number;
  /** Whether a reflection found an answer. */
  readonly isAnswered: boolean;
  /** Reflect: the length of the answer. */
  readonly answerLength: number;
  /** Recall: the arms that the reply names as `degraded`. */
  readonly degraded: readonly string[];
}

/** One finished operation in one bank. A search of several banks gives one for each. */
export interface OperationReport extends OperationCounts {
  /** Well formed, but the bank need not exist. */
  readonly bankId: string;
  /** BatchRetain is `retain`, and StreamReflect is `reflect`. */
  readonly operation: "retain" | "recall" | "reflect" | "forget";
  readonly outcome: "ok" | "error";
  /** Set with `error`. */
  readonly reason: ErrorReason | undefined;
  readonly durationMs: number;
  /** True for one report of each call, so that what concerns the whole call is counted once. */
  readonly isFirstBank: boolean;
  /** How many banks the call names. */
  readonly bankCount: number;
  /** 0 but for a recall or a reflection. */
  readonly queryLength: number;
  readonly call: Call;
}

/** It runs before the reply is sent, so it must be quick and must not throw. */
export type OperationListener = (report: OperationReport) => void;
