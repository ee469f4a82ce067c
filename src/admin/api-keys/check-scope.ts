import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import { matchesPattern } from "../../access/patterns.js";
import { KEY_BANK_PATTERN } from "../../config/sections/tokens.js";
import { invalidField, ServiceError } from "../../errors/service-error.js";
import { checkNames } from "../../memory/validation/fields.js";
import { type CredentialScope, PERMISSIONS } from "../../spi/caller.js";

/** Checks the banks and permissions that a key is to be limited to. */
export function checkScope(request: {
  readonly banks: readonly string[];
  readonly permissions: readonly string[];
}): CredentialScope {
  const banks = checkNames(request.banks, "banks");
  const faulty = request.banks.findIndex((bank) => !KEY_BANK_PATTERN.test(bank));
  if (faulty !== -1) {
    throw invalidField(`banks[${faulty}]`, "must be a bank id, in which * stands for any text");
  }
  const names = checkNames(request.permissions, "permissions");
  const permissions = PERMISSIONS.filter((permission) => names.includes(permission));
  if (permissions.length < names.length) {
    throw invalidField("permissions", `must be among: ${PERMISSIONS.join(", ")}`);
  }
  return { banks, permissions };
}

/**
 * A `*` in a wanted pattern can be matched only by a `*` of the limit, which would match whatever
 * it stands for as well.
 */
function isWithin(wanted: readonly string[], limits: readonly string[]): boolean {
  const entries = wanted.length === 0 ? ["*"] : wanted;
  return (
    limits.length === 0 ||
    entries.every((entry) => limits.some((limit) => matchesPattern(limit, entry)))
  );
}

/** Refuses a key that would reach further than the credential that asks for it. */
export function refuseIfWider(wanted: CredentialScope, own: CredentialScope | undefined): void {
  const permissions = wanted.permissions.length === 0 ? PERMISSIONS : wanted.permissions;
  if (
    own !== undefined &&
    !(isWithin(wanted.banks, own.banks) && isWithin(permissions, own.permissions))
  ) {
    throw new ServiceError(
      ErrorReason.PERMISSION_DENIED,
      "a key cannot have banks or permissions beyond those of the key that creates it",
    );
  }
}
