import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { durationFromMs } from "@bufbuild/protobuf/wkt";
import {
  type DependencyCheck,
  DependencyCheckSchema,
  type DriftSchema,
} from "../../gen/astrocyte/v1/admin_service_pb.js";
import { describeError } from "../errors/describe-error.js";
import { withTimeLimit } from "../errors/time-limit.js";

/** Long enough for an LLM's first token, short enough that a report comes while someone waits. */
export const PROBE_LIMIT_MS = 30_000;

/** What is known of one dependency. It is in order when there is no `problem`. */
export interface Finding {
  readonly detail?: string;
  readonly problem?: string;
  readonly remedy?: string;
  readonly latencyMs?: number;
  readonly pendingTasks?: number;
  readonly drift?: MessageInitShape<typeof DriftSchema>;
}

export function toCheck(name: string, { latencyMs, ...finding }: Finding): DependencyCheck {
  const latency = latencyMs === undefined ? undefined : durationFromMs(Math.round(latencyMs));
  const ok = finding.problem === undefined;
  return create(DependencyCheckSchema, { name, ok, latency, ...finding });
}

/** Times one small request, whose result is the detail. Its failure is the problem. */
export async function probe(
  request: (signal: AbortSignal) => Promise<string>,
  remedy: string,
  signal: AbortSignal,
): Promise<Finding> {
  const startedAt = performance.now();
  const finding = await withTimeLimit(PROBE_LIMIT_MS, signal, request).then(
    (detail) => ({ detail }),
    (error) => ({ problem: describeError(error), remedy }),
  );
  signal.throwIfAborted();
  return { ...finding, latencyMs: performance.now() - startedAt };
}
