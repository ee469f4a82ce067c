import { PRINCIPAL_SLOT } from "../config/sections/source-fields.js";
import { invalidField, type ServiceError } from "../errors/service-error.js";
import { BANK_ID } from "../text/bank-id.js";

/** Whether a source's bank depends on its messages. */
export function isTemplate(target: string): boolean {
  return target.includes(PRINCIPAL_SLOT);
}

/** The bank for a principal. Nothing is rewritten to fit, since two principals could then share one. */
export function resolveBank(target: string, principal: string): string | ServiceError {
  const bankId = target.split(PRINCIPAL_SLOT).join(principal);
  return BANK_ID.test(bankId)
    ? bankId
    : invalidField(
        "principal",
        "must make a bank id of the source's template: at most 255 characters from A-Z a-z 0-9 . _ : @ -",
      );
}
