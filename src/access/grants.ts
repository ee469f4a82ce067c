import type { Config } from "../config/schema.js";
import type { Grant } from "../ledger/grants.js";
import { PERMISSIONS, type Permission } from "../spi/caller.js";
import { BANK_ID } from "../text/bank-id.js";
import { ADMIN_TOKEN_PRINCIPAL } from "./authentication/admin-token.js";
import { isPrincipal } from "./authentication/tokens/principal.js";
import { matchesPattern } from "./patterns.js";

/** Stands for the whole service where a bank id would. Only a pattern of nothing but `*` matches it. */
export const EVERYTHING = "*";

/** These continue a sentence that starts with the name of a field or key. */
export const BANK_PATTERN_RULE = "must be a bank id, in which * may stand for any characters";
export const PRINCIPAL_PATTERN_RULE =
  "must be a principal of 1 to 512 printable characters, not starting with system:, in which * may stand for any characters";

export function isBankPattern(text: string): boolean {
  return BANK_ID.test(text.replaceAll("*", "x"));
}

export function isPrincipalPattern(text: string): boolean {
  return isPrincipal(text.replaceAll("*", "x"));
}

/** The permissions named, once each and in their usual order. `*` names them all. */
export function expandPermissions(names: readonly string[]): Permission[] {
  return PERMISSIONS.filter((permission) => names.includes(permission) || names.includes("*"));
}

/** The grants of `access_grants` and of each bank's `access`, and that of the admin token. */
export function configuredGrants(config: Config): Grant[] {
  const ofBanks = Object.entries(config.banks).flatMap(([bank_id, { access = [] }]) =>
    access.map((grant) => ({ ...grant, bank_id })),
  );
  const ofAdminToken: Config["access_grants"] =
    config.auth.admin_token === undefined || !config.access_control.enabled
      ? []
      : [{ bank_id: EVERYTHING, principal: ADMIN_TOKEN_PRINCIPAL, permissions: ["admin"] }];
  return [...config.access_grants, ...ofBanks, ...ofAdminToken].map((grant) => ({
    bankId: grant.bank_id,
    principal: grant.principal,
    permissions: expandPermissions(grant.permissions),
  }));
}

/** All that some grants give a principal on a bank. */
export function grantedPermissions(
  grants: readonly Grant[],
  bankId: string,
  principal: string,
): Permission[] {
  return grants
    .filter((grant) => matchesPattern(grant.bankId, bankId))
    .filter((grant) => matchesPattern(grant.principal, principal))
    .flatMap((grant) => grant.permissions);
}

/** Whether a grant on `pattern` sets a name aside. One on every bank singles none out. */
export function reserves(pattern: string, bankId: string): boolean {
  return matchesPattern(pattern, bankId) && !matchesPattern(pattern, EVERYTHING);
}
