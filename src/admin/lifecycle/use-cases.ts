import { create } from "@bufbuild/protobuf";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import {
  ListArchivedMemoriesResponseSchema,
  RunLifecycleResponseSchema,
} from "../../../gen/astrocyte/v1/lifecycle_pb.js";
import { ServiceError } from "../../errors/service-error.js";
import { runLifecycleEverywhere, runLifecycleIn } from "../../jobs/lifecycle.js";
import { loadArchivePage } from "../../ledger/archive.js";
import { toMemory } from "../../memory/messages.js";
import { checkBankId } from "../../memory/validation/fields.js";
import type { AdminDependencies } from "../dependencies.js";
import { checkPaging } from "../paging.js";
import type { AdminUseCases } from "../use-cases.js";
import { restoreMemories } from "./restore-memories.js";

/** Running the lifecycle, and listing and restoring what it has archived. */
export function createLifecycleUseCases(
  dependencies: AdminDependencies,
): Pick<AdminUseCases, "runLifecycle" | "listArchivedMemories" | "restoreMemories"> {
  const { ledger, config } = dependencies;
  return {
    async runLifecycle({ bankId, dryRun }, call) {
      const run = { author: call, isDryRun: dryRun, signal: call.signal };
      const isEverywhere = bankId === "";
      const counts = isEverywhere
        ? await runLifecycleEverywhere(dependencies, run)
        : await runLifecycleIn(dependencies, checkBankId(bankId), run);
      if (counts === undefined && !(isEverywhere && config.lifecycle.enabled)) {
        const message = `Lifecycle is off for ${isEverywhere ? "every" : "this"} bank. Set lifecycle.enabled`;
        throw new ServiceError(ErrorReason.NOT_CONFIGURED, message);
      }
      return create(RunLifecycleResponseSchema, counts);
    },

    async listArchivedMemories(request) {
      const bankId = checkBankId(request.bankId);
      const paging = checkPaging(request, "archive", bankId);
      const records = await ledger.read((session) => loadArchivePage(session, bankId, paging));
      const { entries, nextPageToken } = paging.cut(records, (record) => record.memoryId);
      const memories = entries.map(toMemory);
      return create(ListArchivedMemoriesResponseSchema, { memories, nextPageToken });
    },

    restoreMemories: (request, call) => restoreMemories(dependencies, request, call),
  };
}
