import { createAnalyticsUseCases } from "./analytics/use-cases.js";
import { createApiKeyUseCases } from "./api-keys/use-cases.js";
import { createArchiveUseCases } from "./archives/use-cases.js";
import { createAuditUseCases } from "./audit/use-cases.js";
import { createBankUseCases } from "./banks/use-cases.js";
import type { AdminDependencies } from "./dependencies.js";
import { createDerivationUseCases } from "./derivation/use-cases.js";
import { diagnose } from "./diagnose.js";
import { skipEvents } from "./events/skip-events.js";
import { createGrantUseCases } from "./grants/use-cases.js";
import { createHoldUseCases } from "./holds/use-cases.js";
import { createJobUseCases } from "./jobs/use-cases.js";
import { createLifecycleUseCases } from "./lifecycle/use-cases.js";
import { listProviders } from "./providers/list-providers.js";
import { reindex } from "./reindex.js";
import type { AdminUseCases } from "./use-cases.js";

export function createAdminUseCases(dependencies: AdminDependencies): AdminUseCases {
  return {
    reindex: (request, call) => reindex(dependencies, request, call),
    diagnose: (request, call) => diagnose(dependencies, request, call),
    listProviders: (_request, call) => listProviders(dependencies.inUse, call.signal),
    skipEvents: (request, call) => skipEvents(dependencies, request, call),
    ...createBankUseCases(dependencies),
    ...createAnalyticsUseCases(dependencies),
    ...createGrantUseCases(dependencies),
    ...createApiKeyUseCases(dependencies),
    ...createHoldUseCases(dependencies),
    ...createLifecycleUseCases(dependencies),
    ...createArchiveUseCases(dependencies),
    ...createAuditUseCases(dependencies),
    ...createJobUseCases(dependencies),
    ...createDerivationUseCases(dependencies),
  };
}
