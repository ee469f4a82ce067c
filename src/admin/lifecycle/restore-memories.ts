import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { create } from "@bufbuild/protobuf";
import {
  type RestoreMemoriesRequest,
  type RestoreMemoriesResponse,
  RestoreMemoriesResponseSchema,
} from "../../../gen/astrocyte/v1/lifecycle_pb.js";
import { invalidField } from "../../errors/service-error.js";
import { restoreArchived } from "../../ledger/archive-restore.js";
import { appendAudit } from "../../ledger/audit/append-audit.js";
import { lockBank } from "../../ledger/banks.js";
import { appendEvents } from "../../ledger/events/append-events.js";
import { queueExtraction } from "../../memory/derivation/queue-extraction.js";
import { LIMITS } from "../../memory/limits.js";
import type { Call } from "../../memory/use-cases.js";
import { checkBankId, checkNames } from "../../memory/validation/fields.js";
import type { AdminDependencies } from "../dependencies.js";

/** As many as a retain writes in one transaction, since each is copied whole. */
const SLICE_SIZE = 32;

/** Brings archived memories back. A hold does not stop this, since nothing is lost by it. */
export async function restoreMemories(
  { ledger, outbox, policies, now, newId }: AdminDependencies,
  request: RestoreMemoriesRequest,
  call: Call,
): Promise<RestoreMemoriesResponse> {
  const bankId = checkBankId(request.bankId);
  const wanted = checkNames(request.memoryIds, "memory_ids", LIMITS.memoryIds);
  if (wanted.length === 0) {
    throw invalidField("memory_ids", "is required");
  }
  const governed = { bankId, policy: await policies.forBank(bankId) };
  const degraded = new Set<string>();
  let restoredCount = 0;
  for (let start = 0; start < wanted.length; start += SLICE_SIZE) {
    call.signal.throwIfAborted();
    const slice = wanted.slice(start, start + SLICE_SIZE);
    const change = await ledger.write(async (session) => {
      const at = now();
      const bank = await lockBank(session, bankId, at);
      const restored = bank === undefined ? [] : await restoreArchived(session, bank, slice, newId);
      if (restored.length > 0) {
        const memoryIds = restored.map((version) => version.memoryId);
        await appendAudit(session, {
          type: "memory.restored",
          bankId,
          author: call,
          at,
          memoryIds,
        });
        const data = { restored_count: memoryIds.length, memory_ids: memoryIds };
        await appendEvents(session, { bankId, author: call, at }, [{ type: "on_restore", data }]);
      }
      const versionIds = restored.map((version) => version.id);
      await queueExtraction(session, governed, versionIds, at);
      return outbox.enqueue(session, { bankId, versionIds, postponed: [...degraded] });
    });
    restoredCount += change.versionIds.length;
    for (const target of await outbox.apply(change, call.signal)) {
      degraded.add(target);
    }
    await yieldToEventLoop();
  }
  return create(RestoreMemoriesResponseSchema, { restoredCount, degraded: [...degraded] });
}
