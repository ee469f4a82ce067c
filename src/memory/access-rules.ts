import type { AccessControl, Need } from "../access/access-control.js";
import { createGuards } from "../access/guards.js";
import { LIMITS } from "./limits.js";
import type { MemoryUseCases } from "./use-cases.js";
import { checkBankId, checkCount } from "./validation/fields.js";

interface InBank {
  readonly bankId: string;
}

/** The need for some permissions on a request's one bank. */
export function onBank({ bankId }: InBank, ...permissions: Need["permissions"]): Need {
  return { bankIds: [checkBankId(bankId)], permissions };
}

function toRetain(request: InBank): Need {
  return { ...onBank(request, "write"), mayCreate: true };
}

function toSearch(request: InBank & { readonly banks: readonly string[] }): Need {
  checkCount(request.banks, "banks", LIMITS.banks);
  const [first, ...rest] = request.banks.map((each, index) => checkBankId(each, `banks[${index}]`));
  if (first === undefined) {
    return onBank(request, "read");
  }
  const beside = request.bankId === "" ? [] : [checkBankId(request.bankId)];
  return { bankIds: [first, ...rest, ...beside], permissions: ["read"] };
}

/** Puts each use case behind its rule. One that is not listed here cannot be reached. */
export function guardMemory(useCases: MemoryUseCases, access: AccessControl): MemoryUseCases {
  const { unary, stream, watch } = createGuards(access);
  return {
    retain: unary("Retain", useCases.retain, toRetain),
    batchRetain: unary("BatchRetain", useCases.batchRetain, toRetain),
    recall: unary("Recall", useCases.recall, toSearch),
    reflect: unary("Reflect", useCases.reflect, toSearch),
    streamReflect: stream("StreamReflect", useCases.streamReflect, toSearch),
    getMemory: unary("GetMemory", useCases.getMemory, (request) => onBank(request, "read")),
    getNeighbourhood: unary("GetNeighbourhood", useCases.getNeighbourhood, (request) =>
      onBank(request, "read"),
    ),
    listMemories: unary("ListMemories", useCases.listMemories, (request) =>
      onBank(request, "read"),
    ),
    listMemoryVersions: unary("ListMemoryVersions", useCases.listMemoryVersions, (request) =>
      onBank(request, "read"),
    ),
    watchEvents: watch("WatchEvents", useCases.watchEvents, (request) => onBank(request, "read")),
    feedback: unary("Feedback", useCases.feedback, (request) => onBank(request, "write")),
    // It answers with the memory's text.
    updateMemory: unary("UpdateMemory", useCases.updateMemory, (request) =>
      onBank(request, "read", "write"),
    ),
    forget: unary("Forget", useCases.forget, (request) =>
      onBank(request, request.scope === "all" ? "admin" : "forget"),
    ),
  };
}
