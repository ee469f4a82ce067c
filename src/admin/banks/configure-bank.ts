import { create } from "@bufbuild/protobuf";
import {
  type ConfigureBankRequest,
  type ConfigureBankResponse,
  ConfigureBankResponseSchema,
} from "../../../gen/astrocyte/v1/banks_pb.js";
import { invalidField } from "../../errors/service-error.js";
import { appendAudit } from "../../ledger/audit/append-audit.js";
import { updateBank } from "../../ledger/banks.js";
import type { Call } from "../../memory/use-cases.js";
import { checkBankId } from "../../memory/validation/fields.js";
import type { AdminDependencies } from "../dependencies.js";
import { requireBank, toBank } from "./bank-message.js";
import { checkOwner, checkSettings } from "./check-changes.js";

export async function configureBank(
  { config, ledger, policies, now }: AdminDependencies,
  { owner, settings, ...request }: ConfigureBankRequest,
  call: Call,
): Promise<ConfigureBankResponse> {
  const bankId = checkBankId(request.bankId);
  if (owner === undefined && settings === undefined) {
    throw invalidField("settings", "or owner is required");
  }
  const changes = {
    ...(owner !== undefined && { owner: checkOwner(owner) }),
    ...(settings !== undefined && {
      settings: checkSettings({ policies, config }, bankId, settings),
    }),
  };
  const row = await ledger.write(async (session) => {
    const updated = requireBank(await updateBank(session, bankId, changes));
    await appendAudit(session, {
      type: "bank.configured",
      bankId,
      author: call,
      at: now(),
      details: changes,
    });
    return updated;
  });
  return create(ConfigureBankResponseSchema, { bank: toBank(row, policies) });
}
