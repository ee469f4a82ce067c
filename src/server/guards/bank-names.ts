import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import type { Attempt } from "../../access/access-control.js";
import { ADMIN_TOKEN_HEADER } from "../../access/authentication/admin-token.js";
import type { Authenticator } from "../../access/authentication/authenticator.js";
import type { Evidence } from "../../access/authentication/evidence.js";
import { FORWARDED_CERTIFICATE_HEADER } from "../../access/authentication/forwarded-certificate.js";
import type { Config } from "../../config/schema.js";
import { ServiceError } from "../../errors/service-error.js";
import { withTimeLimit } from "../../errors/time-limit.js";
import { isLoopbackAddress } from "../../text/address-ranges.js";

/** Keys and grants may be in a ledger that hangs, and a scrape must not hang with it. */
const DECISION_LIMIT_MS = 2000;

const CREDENTIAL_HEADERS = [
  "authorization",
  "x-api-key",
  ADMIN_TOKEN_HEADER,
  FORWARDED_CERTIFICATE_HEADER,
];

/** What proxies add. Anyone can send these, so they only ever count against a caller. */
const RELAY_HEADERS = ["forwarded", "via", "x-forwarded-for", "x-forwarded-proto", "x-real-ip"];

export interface BankNameOptions {
  readonly config: Pick<Config, "auth" | "observability">;
  readonly authenticator: Authenticator;
  readonly mayListBanks: (attempt: Attempt) => Promise<boolean>;
}

/** Rejects with a `ServiceError` for credentials that are wrong. When it cannot tell, it says no. */
export type MaySeeBankNames = (evidence: Evidence, requestId: string) => Promise<boolean>;

function hasAny({ headers }: Evidence, names: readonly string[]): boolean {
  return names.some((name) => headers.has(name));
}

function isUnauthenticated(error: unknown): boolean {
  return error instanceof ServiceError && error.reason === ErrorReason.UNAUTHENTICATED;
}

/** Decides whether a scrape is shown the series that name banks. docs/metrics.md gives the rules. */
export function createBankNameGuard(options: BankNameOptions): MaySeeBankNames {
  const { config, authenticator, mayListBanks } = options;
  const { addresses, principals } = config.auth.trusted_proxies;
  // Everyone behind a sidecar arrives from loopback.
  const hasSidecar = addresses.length > 0 || principals.length > 0;

  function isLocal(evidence: Evidence): boolean {
    return !hasSidecar && isLoopbackAddress(evidence.address) && !hasAny(evidence, RELAY_HEADERS);
  }

  return async (evidence, requestId) => {
    if (config.observability.prometheus_public_bank_names) {
      return true;
    }
    const hasCredentials = hasAny(evidence, CREDENTIAL_HEADERS);
    if (!authenticator.isRequired || (!hasCredentials && evidence.certificate === undefined)) {
      return isLocal(evidence);
    }
    try {
      return await withTimeLimit(
        DECISION_LIMIT_MS,
        new AbortController().signal,
        async (signal) => {
          const caller = await authenticator.authenticate(evidence, signal);
          return mayListBanks({ caller, requestId, signal });
        },
      );
    } catch (error) {
      // A sidecar's own certificate, with no caller's beside it, is not a mistake to report.
      const isMistaken = hasCredentials || evidence.certificate?.isTrusted === false;
      if (isMistaken && isUnauthenticated(error)) {
        throw error;
      }
      return false;
    }
  };
}
