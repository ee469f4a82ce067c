import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { durationMs } from "@bufbuild/protobuf/wkt";
import { v7 as uuid } from "uuid";
import { ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import {
  BatchRetainRequestSchema,
  type RetainItemSchema,
  type RetainResult,
} from "../../gen/astrocyte/v1/memory_service_pb.js";
import type { Attempt } from "../access/access-control.js";
import { ServiceError, unavailable } from "../errors/service-error.js";
import { isReplay } from "../memory/replays.js";
import type { Call, MemoryUseCases } from "../memory/use-cases.js";
import type { Source } from "./source.js";
import { isTemplate, resolveBank } from "./target-bank.js";

/** One thing to remember, from any source. */
export interface Message {
  /** Who it says it is from. This may choose a bank, and confers nothing. */
  readonly principal: string | undefined;
  readonly item: MessageInitShape<typeof RetainItemSchema>;
}

/**
 * What became of a message. It is `refused` if sending it again would not help, and `deferred` if
 * the obstacle is not of its own making.
 */
export type Outcome =
  | { readonly kind: "stored" | "repeated"; readonly memoryId: string }
  | { readonly kind: "forgotten" }
  | { readonly kind: "refused" | "deferred"; readonly error: ServiceError };

/** Stores messages as a source's principal, in order within a bank, and gives the outcome of each. */
export type Intake = (
  source: Source,
  messages: readonly Message[],
  call: Pick<Call, "signal"> & Partial<Pick<Call, "requestId" | "traceId">>,
) => Promise<Outcome[]>;

/** Whatever is not listed is waited out, so that an error nobody foresaw loses no message. */
const FAULTS_OF_A_MESSAGE = [
  ErrorReason.INVALID_FIELD,
  ErrorReason.LIMIT_EXCEEDED,
  ErrorReason.PII_REJECTED,
  ErrorReason.IDEMPOTENCY_KEY_REUSED,
];

function toOutcome(result: RetainResult): Outcome {
  if (result.error === undefined) {
    const kind = result.deduplicated || isReplay(result) ? "repeated" : "stored";
    return { kind, memoryId: result.memoryId };
  }
  const { reason = ErrorReason.INTERNAL, field, retryDelay } = result.error.detail ?? {};
  if (reason === ErrorReason.MEMORY_FORGOTTEN) {
    return { kind: "forgotten" };
  }
  const retryDelayMs = retryDelay && durationMs(retryDelay);
  const error = new ServiceError(reason, result.error.message, { field, retryDelayMs });
  return { kind: FAULTS_OF_A_MESSAGE.includes(reason) ? "refused" : "deferred", error };
}

async function retainInBank(
  memory: MemoryUseCases,
  source: Source,
  request: { bankId: string; items: Message["item"][] },
  call: Call,
): Promise<Outcome[]> {
  const isChosenByMessage = isTemplate(source.settings.target);
  let hasPolicyFailed = false;
  const attempt: Attempt = {
    ...call,
    forgoesFreeNames: isChosenByMessage,
    onPolicyFailure() {
      hasPolicyFailed = true;
    },
  };
  try {
    const reply = await memory.batchRetain(create(BatchRetainRequestSchema, request), attempt);
    return reply.results.map(toOutcome);
  } catch (thrown) {
    if (!(thrown instanceof ServiceError) || call.signal.aborted) {
      throw thrown;
    }
    const error = hasPolicyFailed ? unavailable("the access policy") : thrown;
    // With a fixed bank, a denial is the operator's mistake and would befall every message.
    const isStray = error.reason === ErrorReason.PERMISSION_DENIED && isChosenByMessage;
    return request.items.map(() => ({ kind: isStray ? "refused" : "deferred", error }));
  }
}

function count({ counts }: Source, { kind }: Outcome): void {
  if (kind !== "deferred") {
    counts[kind === "forgotten" ? "repeated" : kind]++;
  }
}

/** The one way from a source to the guarded use cases. */
export function createIntake(memory: MemoryUseCases): Intake {
  return async (source, messages, { signal, requestId = uuid(), traceId }) => {
    const call = { caller: { principal: source.principal }, requestId, traceId, signal };
    const banks = messages.map(({ principal = source.principal }) =>
      resolveBank(source.settings.target, principal),
    );
    const byBank = new Map<string, Outcome[]>();
    for (const bankId of new Set(banks.filter((bank) => typeof bank === "string"))) {
      const items = messages
        .filter((_, index) => banks[index] === bankId)
        .map(({ item }) => ({ source: `ingest:${source.id}`, ...item }));
      byBank.set(bankId, await retainInBank(memory, source, { bankId, items }, call));
    }
    const outcomes = banks.flatMap((bank): Outcome[] =>
      bank instanceof ServiceError
        ? [{ kind: "refused", error: bank }]
        : (byBank.get(bank)?.splice(0, 1) ?? []),
    );
    for (const outcome of outcomes) {
      count(source, outcome);
    }
    return outcomes;
  };
}
