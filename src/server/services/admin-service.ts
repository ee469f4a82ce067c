import type { ServiceImpl } from "@connectrpc/connect";
import type { AdminService } from "../../../gen/astrocyte/v1/admin_service_pb.js";
import type { AdminUseCases } from "../../admin/use-cases.js";
import { callOf } from "./call-of.js";

/** The handlers of AdminService, which only pass calls on. */
export function createAdminService(admin: AdminUseCases): ServiceImpl<typeof AdminService> {
  return {
    reindex: (request, context) => admin.reindex(request, callOf(context)),
    diagnose: (request, context) => admin.diagnose(request, callOf(context)),
    listProviders: (request, context) => admin.listProviders(request, callOf(context)),
    createBank: (request, context) => admin.createBank(request, callOf(context)),
    getBank: (request, context) => admin.getBank(request, callOf(context)),
    listBanks: (request, context) => admin.listBanks(request, callOf(context)),
    configureBank: (request, context) => admin.configureBank(request, callOf(context)),
    deleteBank: (request, context) => admin.deleteBank(request, callOf(context)),
    getBankHealth: (request, context) => admin.getBankHealth(request, callOf(context)),
    listBankHealth: (request, context) => admin.listBankHealth(request, callOf(context)),
    getUtilizationReport: (request, context) =>
      admin.getUtilizationReport(request, callOf(context)),
    getQualityTrends: (request, context) => admin.getQualityTrends(request, callOf(context)),
    resumeBank: (request, context) => admin.resumeBank(request, callOf(context)),
    createGrant: (request, context) => admin.createGrant(request, callOf(context)),
    listGrants: (request, context) => admin.listGrants(request, callOf(context)),
    revokeGrant: (request, context) => admin.revokeGrant(request, callOf(context)),
    createApiKey: (request, context) => admin.createApiKey(request, callOf(context)),
    listApiKeys: (request, context) => admin.listApiKeys(request, callOf(context)),
    revokeApiKey: (request, context) => admin.revokeApiKey(request, callOf(context)),
    setHold: (request, context) => admin.setHold(request, callOf(context)),
    releaseHold: (request, context) => admin.releaseHold(request, callOf(context)),
    listHolds: (request, context) => admin.listHolds(request, callOf(context)),
    runLifecycle: (request, context) => admin.runLifecycle(request, callOf(context)),
    listArchivedMemories: (request, context) =>
      admin.listArchivedMemories(request, callOf(context)),
    restoreMemories: (request, context) => admin.restoreMemories(request, callOf(context)),
    exportBank: (request, context) => admin.exportBank(request, callOf(context)),
    importBank: (request, context) => admin.importBank(request, callOf(context)),
    backup: (request, context) => admin.backup(request, callOf(context)),
    queryAudit: (request, context) => admin.queryAudit(request, callOf(context)),
    verifyAudit: (request, context) => admin.verifyAudit(request, callOf(context)),
    listJobs: (request, context) => admin.listJobs(request, callOf(context)),
    runJob: (request, context) => admin.runJob(request, callOf(context)),
    skipEvents: (request, context) => admin.skipEvents(request, callOf(context)),
    listDerivations: (request, context) => admin.listDerivations(request, callOf(context)),
    retryDerivations: (request, context) => admin.retryDerivations(request, callOf(context)),
    queueDerivations: (request, context) => admin.queueDerivations(request, callOf(context)),
    listLlmUsage: (request, context) => admin.listLlmUsage(request, callOf(context)),
  };
}
