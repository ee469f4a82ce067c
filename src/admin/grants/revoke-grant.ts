import { create } from "@bufbuild/protobuf";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import {
  type RevokeGrantRequest,
  type RevokeGrantResponse,
  RevokeGrantResponseSchema,
} from "../../../gen/astrocyte/v1/grants_pb.js";
import { ServiceError } from "../../errors/service-error.js";
import { deleteGrant } from "../../ledger/grants.js";
import type { Call } from "../../memory/use-cases.js";
import { checkRequiredText } from "../../memory/validation/fields.js";
import type { AdminDependencies } from "../dependencies.js";
import { auditGrant, checkBankPattern } from "./grant-records.js";

/** Ends a grant that was made at run time. */
export async function revokeGrant(
  { ledger, now }: AdminDependencies,
  request: RevokeGrantRequest,
  call: Call,
): Promise<RevokeGrantResponse> {
  const bankId = checkBankPattern(request.bankId);
  const id = checkRequiredText(request.grantId, "grant_id");
  await ledger.write(async (session) => {
    const grant = await deleteGrant(session, bankId, id);
    if (grant === undefined) {
      const message = `grant_id names no grant that was made on ${bankId}`;
      throw new ServiceError(ErrorReason.NOT_FOUND, message, { field: "grant_id" });
    }
    await auditGrant(session, grant, { type: "access.revoked", author: call, at: now() });
  });
  return create(RevokeGrantResponseSchema);
}
