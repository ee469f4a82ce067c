import { create } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import {
  type Hold,
  HoldSchema,
  ListHoldsResponseSchema,
  ReleaseHoldResponseSchema,
  SetHoldResponseSchema,
} from "../../../gen/astrocyte/v1/holds_pb.js";
import { limitExceeded, ServiceError } from "../../errors/service-error.js";
import { appendAudit } from "../../ledger/audit/append-audit.js";
import { lockBank } from "../../ledger/banks.js";
import { appendEvents } from "../../ledger/events/append-events.js";
import { deleteHold, insertHold, loadHolds } from "../../ledger/holds.js";
import type { HoldRow } from "../../ledger/tables/governance.js";
import { LIMITS } from "../../memory/limits.js";
import { checkBankId, checkRequiredText, checkText } from "../../memory/validation/fields.js";
import type { AdminDependencies } from "../dependencies.js";
import type { AdminUseCases } from "../use-cases.js";

/** So that a bank's holds always fit one reply. */
const MAX_HOLDS = 1000;

function toHold(row: HoldRow): Hold {
  return create(HoldSchema, {
    bankId: row.bank_id,
    holdId: row.hold_id,
    reason: row.reason,
    setAt: timestampFromMs(row.set_at),
    setBy: row.set_by,
  });
}

/** Setting, releasing and listing legal holds. */
export function createHoldUseCases({
  ledger,
  now,
}: AdminDependencies): Pick<AdminUseCases, "setHold" | "releaseHold" | "listHolds"> {
  return {
    async setHold(request, call) {
      const bankId = checkBankId(request.bankId);
      const holdId = checkRequiredText(request.holdId, "hold_id");
      const reason = checkText(request.reason, "reason", LIMITS.referenceBytes);
      const at = now();
      const details = { hold_id: holdId, reason };
      const hold = { ...details, bank_id: bankId, set_at: at, set_by: call.caller.principal ?? "" };
      await ledger.write(async (session) => {
        // A hold on a mistyped name would protect nothing, and seem to.
        if ((await lockBank(session, bankId, at)) === undefined) {
          const field = "bank_id";
          throw new ServiceError(ErrorReason.NOT_FOUND, "There is no such bank", { field });
        }
        if ((await loadHolds(session, bankId)).length >= MAX_HOLDS) {
          throw limitExceeded("hold_id", `is one over the limit of ${MAX_HOLDS} holds on a bank`);
        }
        if (!(await insertHold(session, hold))) {
          const message = "The bank already has a hold with this hold_id";
          throw new ServiceError(ErrorReason.ALREADY_EXISTS, message, { field: "hold_id" });
        }
        const type = "bank.legal_hold.set";
        await appendAudit(session, { type, bankId, author: call, at, details });
        await appendEvents(session, { bankId, author: call, at }, [
          { type: "on_legal_hold", data: { hold_id: holdId, action: "set" } },
        ]);
      });
      return create(SetHoldResponseSchema, { hold: toHold(hold) });
    },

    async releaseHold(request, call) {
      const bankId = checkBankId(request.bankId);
      const holdId = checkRequiredText(request.holdId, "hold_id");
      await ledger.write(async (session) => {
        const at = now();
        await lockBank(session, bankId, at);
        if (!(await deleteHold(session, bankId, holdId))) {
          const field = "hold_id";
          throw new ServiceError(ErrorReason.NOT_FOUND, "The bank has no such hold", { field });
        }
        const type = "bank.legal_hold.released";
        const details = { hold_id: holdId };
        await appendAudit(session, { type, bankId, author: call, at, details });
        await appendEvents(session, { bankId, author: call, at }, [
          { type: "on_legal_hold", data: { hold_id: holdId, action: "released" } },
        ]);
      });
      return create(ReleaseHoldResponseSchema);
    },

    async listHolds(request) {
      const bankId = checkBankId(request.bankId);
      const rows = await ledger.read((session) => loadHolds(session, bankId));
      return create(ListHoldsResponseSchema, { holds: rows.map(toHold) });
    },
  };
}
