import { create } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { type Grant as GrantMessage, GrantSchema } from "../../../gen/astrocyte/v1/grants_pb.js";
import { BANK_PATTERN_RULE, isBankPattern } from "../../access/grants.js";
import { invalidField } from "../../errors/service-error.js";
import { appendAudit } from "../../ledger/audit/append-audit.js";
import type { Grant, StoredGrant } from "../../ledger/grants.js";
import type { Session } from "../../ledger/ledger.js";
import type { Author } from "../../spi/caller.js";

export function checkBankPattern(bankId: string): string {
  if (!isBankPattern(bankId)) {
    throw invalidField("bank_id", bankId === "" ? "is required" : BANK_PATTERN_RULE);
  }
  return bankId;
}

export function toGrantMessage(grant: Grant | StoredGrant): GrantMessage {
  const { bankId, principal } = grant;
  const made = "id" in grant && {
    grantId: grant.id,
    createdAt: timestampFromMs(grant.createdAt),
    createdBy: grant.createdBy,
  };
  return create(GrantSchema, { bankId, principal, permissions: [...grant.permissions], ...made });
}

/** Records a change under the grant's bank, or under none if that is a pattern. */
export function auditGrant(
  session: Session,
  grant: StoredGrant,
  event: { readonly type: string; readonly author: Author; readonly at: number },
): Promise<void> {
  return appendAudit(session, {
    ...event,
    bankId: grant.bankId.includes("*") ? "" : grant.bankId,
    details: {
      grant_id: grant.id,
      banks: grant.bankId,
      principal: grant.principal,
      permissions: grant.permissions.join(","),
    },
  });
}
