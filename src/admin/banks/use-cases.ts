import { create } from "@bufbuild/protobuf";
import {
  GetBankResponseSchema,
  ListBanksResponseSchema,
} from "../../../gen/astrocyte/v1/banks_pb.js";
import { findBank, loadBanks } from "../../ledger/banks.js";
import { checkBankId } from "../../memory/validation/fields.js";
import type { AdminDependencies } from "../dependencies.js";
import { checkPaging } from "../paging.js";
import type { AdminUseCases } from "../use-cases.js";
import { requireBank, toBank } from "./bank-message.js";
import { configureBank } from "./configure-bank.js";
import { createBank } from "./create-bank.js";
import { deleteBank } from "./delete-bank.js";

type BankUseCases = Pick<
  AdminUseCases,
  "createBank" | "getBank" | "listBanks" | "configureBank" | "deleteBank"
>;

export function createBankUseCases(dependencies: AdminDependencies): BankUseCases {
  const { ledger, policies } = dependencies;
  return {
    createBank: (request, call) => createBank(dependencies, request, call),
    configureBank: (request, call) => configureBank(dependencies, request, call),
    deleteBank: (request, call) => deleteBank(dependencies, request, call),
    async getBank(request) {
      const bankId = checkBankId(request.bankId);
      const row = requireBank(await ledger.read((session) => findBank(session, bankId)));
      return create(GetBankResponseSchema, { bank: toBank(row, policies) });
    },
    async listBanks(request) {
      const { after, limit, cut } = checkPaging(request, "banks");
      const rows = await ledger.read((session) => loadBanks(session, after, limit));
      const { entries, nextPageToken } = cut(rows, (row) => row.id);
      return create(ListBanksResponseSchema, {
        banks: entries.map((row) => toBank(row)),
        nextPageToken,
      });
    },
  };
}
