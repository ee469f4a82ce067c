import type { MemoryDependencies } from "./dependencies.js";
import { recordReflectSpend } from "./derivation/reflect-spend.js";
import { feedback } from "./feedback.js";
import { forget } from "./forget.js";
import { getMemory } from "./get-memory.js";
import { getNeighbourhood } from "./get-neighbourhood.js";
import { listMemories } from "./list-memories.js";
import { listMemoryVersions } from "./list-memory-versions.js";
import { recall } from "./recall.js";
import { createReflect } from "./reflect.js";
import { batchRetain, retain } from "./retain.js";
import { applyReflectPolicy } from "./search-policy.js";
import { updateMemory } from "./update-memory.js";
import type { TierUseCases } from "./use-cases.js";

export function createUseCases(dependencies: MemoryDependencies): TierUseCases {
  return {
    retain: (request, call) => retain(dependencies, request, call),
    batchRetain: (request, call) => batchRetain(dependencies, request, call),
    recall: (request, call) => recall(dependencies, request, call, "recall"),
    ...createReflect({
      ...dependencies,
      recall: (request, call) => recall(dependencies, request, call, "reflect"),
      recordSpend: (bankId, usage) => recordReflectSpend(dependencies, bankId, usage),
      applyPolicy: (request) => applyReflectPolicy(dependencies.policies, request),
    }),
    forget: (request, call) => forget(dependencies, request, call),
    feedback: (request, call) => feedback(dependencies, request, call),
    getMemory: (request) => getMemory(dependencies, request),
    getNeighbourhood: (request) => getNeighbourhood(dependencies, request),
    updateMemory: (request, call) => updateMemory(dependencies, request, call),
    listMemories: (request) => listMemories(dependencies, request),
    listMemoryVersions: (request) => listMemoryVersions(dependencies, request),
  };
}
