import { timestampMs } from "@bufbuild/protobuf/wkt";
import { ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import type { Hit } from "../../gen/astrocyte/v1/memory_pb.js";
import type {
  ReflectResponse,
  RetainItem,
  RetainResponse,
  RetainResult,
} from "../../gen/astrocyte/v1/memory_service_pb.js";
import { ServiceError } from "../errors/service-error.js";
import type { OperationCounts, OperationListener, OperationReport } from "./operation-report.js";
import { isReplay } from "./replays.js";
import type { Call, MemoryUseCases } from "./use-cases.js";

type Operation = OperationReport["operation"];
type Count = (bankId: string) => Partial<OperationCounts>;

interface Addressed {
  readonly bankId: string;
  readonly banks?: readonly string[];
  readonly query?: string;
}

interface Observation {
  succeed(count: Count): void;
  fail(error: unknown): void;
}

const NOTHING: OperationCounts = {
  items: 0,
  duplicates: 0,
  characters: 0,
  occurredAt: undefined,
  replays: 0,
  refusals: [],
  hits: 0,
  allHits: 0,
  topScore: 0,
  isAnswered: false,
  answerLength: 0,
  degraded: [],
};

function countItems(
  items: readonly Pick<RetainItem, "content" | "occurredAt">[],
  replies: readonly (RetainResponse | RetainResult)[],
): Partial<OperationCounts> {
  const counts = { items: 0, duplicates: 0, characters: 0, replays: 0 };
  const refusals: ErrorReason[] = [];
  for (const [index, reply] of replies.entries()) {
    if ("error" in reply && reply.error !== undefined) {
      refusals.push(reply.error.detail?.reason ?? ErrorReason.INTERNAL);
    } else if (isReplay(reply)) {
      counts.replays += 1;
    } else {
      counts.items += 1;
      counts.duplicates += Number(reply.deduplicated || reply.duplicateOf !== "");
      counts.characters += items[index]?.content.length ?? 0;
    }
  }
  const occurredAt = items[0]?.occurredAt;
  return { ...counts, refusals, occurredAt: occurredAt && timestampMs(occurredAt) };
}

function countHits(all: readonly Hit[], bankId: string): Partial<OperationCounts> {
  const scores = all.filter((hit) => hit.bankId === bankId).map((hit) => hit.score);
  return { hits: scores.length, allHits: all.length, topScore: Math.max(0, ...scores) };
}

function countAnswer(response: ReflectResponse, bankId: string): Partial<OperationCounts> {
  return {
    ...countHits(response.sources, bankId),
    isAnswered: response.answered,
    answerLength: response.answer.length,
  };
}

function reasonOf(error: unknown, { signal }: Call): ErrorReason {
  if (error instanceof ServiceError) {
    return error.reason;
  }
  return signal.aborted ? ErrorReason.CANCELED : ErrorReason.INTERNAL;
}

/** Reports each finished operation to the listeners. It goes behind the access rules, which check bank ids. */
export function observeUseCases(
  useCases: MemoryUseCases,
  listeners: readonly OperationListener[],
): MemoryUseCases {
  if (listeners.length === 0) {
    return useCases;
  }

  function begin(operation: Operation, request: Addressed, call: Call): Observation {
    const startedAt = performance.now();
    function finish(count: Count, reason?: ErrorReason): void {
      const durationMs = performance.now() - startedAt;
      const outcome = reason === undefined ? "ok" : "error";
      const bankIds = request.banks?.length ? [...new Set(request.banks)] : [request.bankId];
      const asked = { bankCount: bankIds.length, queryLength: request.query?.length ?? 0 };
      for (const bankId of bankIds) {
        const counts = {
          ...NOTHING,
          ...count(bankId),
          ...asked,
          isFirstBank: bankId === bankIds[0],
        };
        const report = { ...counts, bankId, operation, outcome, reason, durationMs, call } as const;
        for (const listener of listeners) {
          listener(report);
        }
      }
    }
    return { succeed: finish, fail: (error) => finish(() => NOTHING, reasonOf(error, call)) };
  }

  function observe<Request extends Addressed, Response>(
    operation: Operation,
    useCase: (request: Request, call: Call) => Promise<Response>,
    count: (response: Response, bankId: string, request: Request) => Partial<OperationCounts>,
  ): typeof useCase {
    return async (request, call) => {
      const observation = begin(operation, request, call);
      const response = await useCase(request, call).catch((error: unknown) => {
        observation.fail(error);
        throw error;
      });
      observation.succeed((bankId) => count(response, bankId, request));
      return response;
    };
  }

  return {
    ...useCases,
    retain: observe("retain", useCases.retain, (reply, _, item) => countItems([item], [reply])),
    batchRetain: observe("retain", useCases.batchRetain, ({ results }, _, { items }) =>
      countItems(items, results),
    ),
    recall: observe("recall", useCases.recall, ({ hits, degraded }, bankId) => ({
      ...countHits(hits, bankId),
      degraded,
    })),
    reflect: observe("reflect", useCases.reflect, countAnswer),
    forget: observe("forget", useCases.forget, ({ deletedCount }) => ({ items: deletedCount })),
    async *streamReflect(request, call) {
      const observation = begin("reflect", request, call);
      try {
        for await (const message of useCases.streamReflect(request, call)) {
          const { event } = message;
          if (event.case === "result") {
            observation.succeed((bankId) => countAnswer(event.value, bankId));
          }
          yield message;
        }
      } catch (error) {
        observation.fail(error);
        throw error;
      }
    },
  };
}
