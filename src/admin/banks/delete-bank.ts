import { create } from "@bufbuild/protobuf";
import {
  type DeleteBankRequest,
  type DeleteBankResponse,
  DeleteBankResponseSchema,
} from "../../../gen/astrocyte/v1/banks_pb.js";
import { ForgetRequestSchema } from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { deleteAnalytics } from "../../ledger/analytics/delete-analytics.js";
import { appendAudit } from "../../ledger/audit/append-audit.js";
import { confirmClaim, deleteBankRow, findBank, lockBank } from "../../ledger/banks.js";
import { hasVersions } from "../../ledger/erase-memories.js";
import { KEEP_ALL, pruneStream } from "../../ledger/events/prune.js";
import { endStream } from "../../ledger/events/streams.js";
import { deleteBankGrants } from "../../ledger/grants.js";
import { isHeld } from "../../ledger/holds.js";
import { forget } from "../../memory/forget.js";
import type { Call } from "../../memory/use-cases.js";
import { checkBankId } from "../../memory/validation/fields.js";
import type { AdminDependencies } from "../dependencies.js";
import { requireBank } from "./bank-message.js";

/** Removes the bank itself. Returns false if a memory or a hold has arrived since it was emptied. */
function removeIfEmpty(
  { ledger, now }: AdminDependencies,
  { bankId, reason }: DeleteBankRequest,
  call: Call,
): Promise<boolean> {
  return ledger.write(async (session) => {
    confirmClaim(requireBank(await lockBank(session, bankId, now())), call);
    if ((await isHeld(session, bankId)) || (await hasVersions(session, bankId))) {
      return false;
    }
    // Whoever takes the name next must not inherit readers.
    await deleteBankGrants(session, bankId);
    await deleteAnalytics(session, bankId);
    await appendAudit(session, {
      type: "bank.deleted",
      bankId,
      author: call,
      at: now(),
      details: { reason },
    });
    await endStream(session, { bankId, author: call, at: now() });
    await deleteBankRow(session, bankId);
    return true;
  });
}

export async function deleteBank(
  dependencies: AdminDependencies,
  request: DeleteBankRequest,
  call: Call,
): Promise<DeleteBankResponse> {
  const bankId = checkBankId(request.bankId);
  requireBank(await dependencies.ledger.read((session) => findBank(session, bankId)));
  const everything = create(ForgetRequestSchema, { bankId, scope: "all", reason: request.reason });
  const response = create(DeleteBankResponseSchema);
  do {
    const { deletedCount, degraded } = await forget(dependencies, everything, call);
    response.deletedCount += deletedCount;
    response.degraded = [...new Set([...response.degraded, ...degraded])];
  } while (!(await removeIfEmpty(dependencies, request, call)));
  await pruneStream(dependencies.ledger, bankId, KEEP_ALL, call.signal);
  return response;
}
