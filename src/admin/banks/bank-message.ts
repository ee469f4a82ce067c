import { create, type JsonObject } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { type Bank, BankSchema } from "../../../gen/astrocyte/v1/banks_pb.js";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import { ServiceError } from "../../errors/service-error.js";
import type { BankRow } from "../../ledger/schema.js";
import type { Policies } from "../../policy/policies.js";

export function requireBank(row: BankRow | undefined): BankRow {
  if (row === undefined) {
    throw new ServiceError(ErrorReason.NOT_FOUND, "There is no such bank", { field: "bank_id" });
  }
  return row;
}

/** With `policies`, the message also has the policy in force. */
export function toBank(row: BankRow, policies?: Policies): Bank {
  const settings: JsonObject = JSON.parse(row.settings);
  return create(BankSchema, {
    bankId: row.id,
    owner: row.owner,
    createdAt: timestampFromMs(row.created_at),
    memoryCount: row.memory_count,
    settings,
    // Through JSON, which drops the keys that are undefined.
    policy: policies && JSON.parse(JSON.stringify(policies.resolve(row.id, settings))),
  });
}
