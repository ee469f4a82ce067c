import type { Caller } from "../../spi/caller.js";
import { unauthenticated } from "./evidence.js";
import { isSameSecret } from "./tokens/api-key-secret.js";

export const ADMIN_TOKEN_HEADER = "x-admin-token";

/** No certificate, JWT or key can have a name that starts with `system:`. */
export const ADMIN_TOKEN_PRINCIPAL = "system:admin-token";

/** Whether a call has the admin token, and its headers for the other kinds of credential. */
export interface AdminEvidence {
  readonly hasAdminToken: boolean;
  readonly headers: Headers;
}

/** Throws for a wrong `X-Admin-Token`. The right one may be a bearer token too, as the CLI sends it. */
export function readAdminToken(expected: string | undefined, headers: Headers): AdminEvidence {
  if (expected === undefined) {
    return { hasAdminToken: false, headers };
  }
  const given = headers.get(ADMIN_TOKEN_HEADER);
  if (given && !isSameSecret(given, expected)) {
    throw unauthenticated("the admin token is wrong");
  }
  if (!isSameSecret(headers.get("authorization") ?? "", `Bearer ${expected}`)) {
    return { hasAdminToken: Boolean(given), headers };
  }
  const others = new Headers(headers);
  others.delete("authorization");
  return { hasAdminToken: true, headers: others };
}

/** Takes `admin` from a caller, unless its key was made with a list of permissions. */
export function withoutAdmin(caller: Caller): Caller {
  const { banks = [], permissions = [] } = caller.scope ?? {};
  return permissions.length > 0
    ? caller
    : { ...caller, scope: { banks, permissions: ["read", "write", "forget"] } };
}
