import type { AdminDependencies } from "../dependencies.js";
import type { AdminUseCases } from "../use-cases.js";
import { listDerivations, listLlmUsage } from "./reports.js";
import { queueDerivations, retryDerivations } from "./requests.js";

type Names = "listDerivations" | "retryDerivations" | "queueDerivations" | "listLlmUsage";

/** Watching and starting the LLM's background work. */
export function createDerivationUseCases(
  dependencies: AdminDependencies,
): Pick<AdminUseCases, Names> {
  return {
    listDerivations: (request) => listDerivations(dependencies, request),
    retryDerivations: (request, call) => retryDerivations(dependencies, request, call),
    queueDerivations: (request, call) => queueDerivations(dependencies, request, call),
    listLlmUsage: (request) => listLlmUsage(dependencies, request),
  };
}
