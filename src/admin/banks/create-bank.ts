import { create } from "@bufbuild/protobuf";
import {
  type CreateBankRequest,
  type CreateBankResponse,
  CreateBankResponseSchema,
} from "../../../gen/astrocyte/v1/banks_pb.js";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import { permissionDenied, ServiceError } from "../../errors/service-error.js";
import { appendAudit } from "../../ledger/audit/append-audit.js";
import { findBank, insertBank, ownerOfNewBank, updateBank } from "../../ledger/banks.js";
import { appendEvents } from "../../ledger/events/append-events.js";
import type { Call } from "../../memory/use-cases.js";
import { checkBankId } from "../../memory/validation/fields.js";
import type { AdminDependencies } from "../dependencies.js";
import { requireBank, toBank } from "./bank-message.js";
import { checkOwner, checkSettings } from "./check-changes.js";

export async function createBank(
  { config, ledger, policies, now }: AdminDependencies,
  request: CreateBankRequest,
  call: Call,
): Promise<CreateBankResponse> {
  const bankId = checkBankId(request.bankId);
  const owner = checkOwner(request.owner) || ownerOfNewBank(call);
  const settings = checkSettings({ policies, config }, bankId, request.settings ?? {});
  const row = await ledger.write(async (session) => {
    if (!(await insertBank(session, bankId, owner, now()))) {
      const isAnothers = (await findBank(session, bankId))?.owner !== call.claim?.owner;
      throw call.claim?.isRequired && isAnothers
        ? permissionDenied()
        : new ServiceError(ErrorReason.ALREADY_EXISTS, "The bank exists already", {
            field: "bank_id",
          });
    }
    const details = { owner, settings };
    await appendAudit(session, { type: "bank.created", bankId, author: call, at: now(), details });
    await appendEvents(session, { bankId, author: call, at: now() }, [
      { type: "on_bank_created", data: {} },
    ]);
    return requireBank(await updateBank(session, bankId, { settings }));
  });
  return create(CreateBankResponseSchema, { bank: toBank(row, policies) });
}
