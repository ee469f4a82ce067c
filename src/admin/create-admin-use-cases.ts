import type { AdminDependencies } from "./dependencies.js";
import { diagnose } from "./diagnose.js";
import { reindex } from "./reindex.js";
import type { AdminUseCases } from "./use-cases.js";

export function createAdminUseCases(dependencies: AdminDependencies): AdminUseCases {
  return {
    reindex: (request, call) => reindex(dependencies, request, call),
    diagnose: (request, call) => diagnose(dependencies, request, call),
  };
}
