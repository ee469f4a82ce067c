import { create } from "@bufbuild/protobuf";
import { type CreateBankRequest, GetBankRequestSchema } from "../../gen/astrocyte/v1/banks_pb.js";
import type { CreateGrantRequest } from "../../gen/astrocyte/v1/grants_pb.js";
import type { AccessControl, Need } from "../access/access-control.js";
import { EVERYTHING } from "../access/grants.js";
import { createGuards } from "../access/guards.js";
import { onBank } from "../memory/access-rules.js";
import type { Caller } from "../spi/caller.js";
import type { AdminUseCases } from "./use-cases.js";

function serviceAdmin(): Need {
  return { bankIds: [EVERYTHING], permissions: ["admin"] };
}

/** A request that names no bank, or a pattern of them, is for an admin of the whole service. */
function bankAdmin(request: { readonly bankId: string }): Need {
  const { bankId } = request;
  return bankId === "" || bankId.includes("*") ? serviceAdmin() : onBank(request, "admin");
}

/** A backup has the text of every bank. */
function toBackUp(): Need {
  return { bankIds: [EVERYTHING], permissions: ["admin", "read"] };
}

function toCreateBank(request: CreateBankRequest, caller: Caller): Need {
  const hasSettings = Object.keys(request.settings ?? {}).length > 0;
  const isOwn = request.owner === "" || request.owner === (caller.onBehalfOf ?? caller.principal);
  return isOwn && !hasSettings ? { ...onBank(request, "admin"), mayCreate: true } : serviceAdmin();
}

function toCreateGrant(request: CreateGrantRequest): Need {
  return request.principal.includes("*") ? serviceAdmin() : bankAdmin(request);
}

/** Puts each use case behind its rule. One that is not listed here cannot be reached. */
export function guardAdmin(useCases: AdminUseCases, access: AccessControl): AdminUseCases {
  const { unary, stream } = createGuards(access);

  // Deleting a bank and making it again sheds its settings, so it takes whoever may change them.
  const deleteBank: AdminUseCases["deleteBank"] = async (request, call) => {
    const { bank } = await useCases.getBank(
      create(GetBankRequestSchema, { bankId: request.bankId }),
      call,
    );
    if (Object.keys(bank?.settings ?? {}).length > 0) {
      await access.authorize("DeleteBank", serviceAdmin(), call);
    }
    return useCases.deleteBank(request, call);
  };

  return {
    reindex: stream("Reindex", useCases.reindex, bankAdmin),
    diagnose: unary("Diagnose", useCases.diagnose, serviceAdmin),
    listProviders: unary("ListProviders", useCases.listProviders, serviceAdmin),

    createBank: unary("CreateBank", useCases.createBank, toCreateBank),
    getBank: unary("GetBank", useCases.getBank, bankAdmin),
    listBanks: unary("ListBanks", useCases.listBanks, serviceAdmin),
    // An owner must not loosen the policy that was set for its bank.
    configureBank: unary("ConfigureBank", useCases.configureBank, serviceAdmin),
    deleteBank: unary("DeleteBank", deleteBank, bankAdmin),

    getBankHealth: unary("GetBankHealth", useCases.getBankHealth, bankAdmin),
    listBankHealth: unary("ListBankHealth", useCases.listBankHealth, serviceAdmin),
    // It shows memories' text and tags.
    getUtilizationReport: unary("GetUtilizationReport", useCases.getUtilizationReport, (request) =>
      onBank(request, "admin", "read"),
    ),
    getQualityTrends: unary("GetQualityTrends", useCases.getQualityTrends, bankAdmin),
    // The noisy agent may well be the bank's owner.
    resumeBank: unary("ResumeBank", useCases.resumeBank, serviceAdmin),

    createGrant: unary("CreateGrant", useCases.createGrant, toCreateGrant),
    listGrants: unary("ListGrants", useCases.listGrants, bankAdmin),
    revokeGrant: unary("RevokeGrant", useCases.revokeGrant, bankAdmin),

    createApiKey: unary("CreateApiKey", useCases.createApiKey, serviceAdmin),
    listApiKeys: unary("ListApiKeys", useCases.listApiKeys, serviceAdmin),
    revokeApiKey: unary("RevokeApiKey", useCases.revokeApiKey, serviceAdmin),

    // A legal hold binds the bank's owner too.
    setHold: unary("SetHold", useCases.setHold, serviceAdmin),
    releaseHold: unary("ReleaseHold", useCases.releaseHold, serviceAdmin),
    listHolds: unary("ListHolds", useCases.listHolds, bankAdmin),

    runLifecycle: unary("RunLifecycle", useCases.runLifecycle, bankAdmin),
    listArchivedMemories: unary("ListArchivedMemories", useCases.listArchivedMemories, (request) =>
      onBank(request, "admin", "read"),
    ),
    restoreMemories: unary("RestoreMemories", useCases.restoreMemories, bankAdmin),

    exportBank: stream("ExportBank", useCases.exportBank, (request) =>
      onBank(request, "admin", "read"),
    ),
    importBank: unary("ImportBank", useCases.importBank, (request) => ({
      ...onBank(request, "admin", "write"),
      mayCreate: true,
    })),
    backup: stream("Backup", useCases.backup, toBackUp),

    queryAudit: unary("QueryAudit", useCases.queryAudit, bankAdmin),
    verifyAudit: unary("VerifyAudit", useCases.verifyAudit, bankAdmin),

    listJobs: unary("ListJobs", useCases.listJobs, serviceAdmin),
    runJob: unary("RunJob", useCases.runJob, serviceAdmin),
    // What the operator exports is not for a bank's owner to withhold.
    skipEvents: unary("SkipEvents", useCases.skipEvents, serviceAdmin),

    listDerivations: unary("ListDerivations", useCases.listDerivations, bankAdmin),
    // Each retry lifts the bound on attempts, and spends what all banks share.
    retryDerivations: unary("RetryDerivations", useCases.retryDerivations, serviceAdmin),
    queueDerivations: unary("QueueDerivations", useCases.queueDerivations, bankAdmin),
    listLlmUsage: unary("ListLlmUsage", useCases.listLlmUsage, bankAdmin),
  };
}
