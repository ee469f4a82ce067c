import { notConfigured } from "../../errors/service-error.js";
import { createUseCases } from "../create-use-cases.js";
import { recordReflectSpend } from "../derivation/reflect-spend.js";
import { createReflect } from "../reflect.js";
import { applyReflectPolicy } from "../search-policy.js";
import type { TierUseCases } from "../use-cases.js";
import { type EngineTierDependencies, reflectThroughEngine } from "./reflect-through-engine.js";

/** Categories come from the server's own model, so a filter on them would match next to nothing. */
function refuseCategories({ categories }: { readonly categories: readonly string[] }): void {
  if (categories.length > 0) {
    const message = "categories cannot be used in the engine tier, which gives memories none";
    throw notConfigured(message, "categories");
  }
}

/** The use cases of the engine tier: the usual ones, but for what an engine does or rules out. */
export function createEngineUseCases(dependencies: EngineTierDependencies): TierUseCases {
  const usual = createUseCases(dependencies);
  return {
    ...usual,
    async recall(request, call) {
      refuseCategories(request);
      return usual.recall(request, call);
    },
    async listMemories(request, call) {
      refuseCategories(request);
      return usual.listMemories(request, call);
    },
    ...createReflect({
      ...dependencies,
      async recall(request, call, question) {
        refuseCategories(request);
        return reflectThroughEngine(dependencies, request, call, question);
      },
      recordSpend: (bankId, usage) => recordReflectSpend(dependencies, bankId, usage),
      applyPolicy: (request) => applyReflectPolicy(dependencies.policies, request),
    }),
  };
}
