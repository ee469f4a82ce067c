import { timingSafeEqual } from "node:crypto";
import type { ConfiguredKey } from "../../../config/sections/tokens.js";
import { StartupError } from "../../../errors/startup-error.js";
import { findApiKey, scopeOfKey } from "../../../ledger/api-keys.js";
import type { Ledger } from "../../../ledger/ledger.js";
import type { Caller, CredentialScope } from "../../../spi/caller.js";
import { hashSecret, keyIdOf } from "./api-key-secret.js";
import { isPrincipal, PRINCIPAL_RULE } from "./principal.js";
import { refusal } from "./refusal.js";

export interface ApiKeyVerifierOptions {
  readonly configured: readonly ConfiguredKey[];
  readonly ledger: Ledger;
  readonly now: () => number;
}

function isSameHash(first: string, second: string): boolean {
  return timingSafeEqual(Buffer.from(first, "hex"), Buffer.from(second, "hex"));
}

function toCaller(principal: string, scope: CredentialScope): Caller {
  const isLimited = scope.banks.length > 0 || scope.permissions.length > 0;
  return isLimited ? { principal, scope } : { principal };
}

/** Checks API keys. The ledger is read on every call, so a revocation holds at once everywhere. */
export function createApiKeyVerifier({
  configured,
  ledger,
  now,
}: ApiKeyVerifierOptions): (secret: string) => Promise<Caller> {
  const faulty = configured.findIndex((key) => !isPrincipal(key.principal));
  if (faulty !== -1) {
    throw new StartupError(`auth.api_keys.keys[${faulty}].principal ${PRINCIPAL_RULE}`);
  }

  return async (secret) => {
    const id = keyIdOf(secret);
    if (id === undefined) {
      throw refusal("the API key is malformed");
    }
    const sha256 = hashSecret(secret);
    const listed = configured.find((key) => isSameHash(key.sha256, sha256));
    if (listed !== undefined) {
      const { principal, banks = [], permissions = [] } = listed;
      return toCaller(principal, { banks, permissions });
    }
    const stored = await ledger.read((session) => findApiKey(session, id));
    // Only someone who holds the whole secret learns what became of the key.
    if (stored === undefined || !isSameHash(stored.sha256, sha256)) {
      throw refusal("the API key is not known");
    }
    if (stored.revoked_at !== null) {
      throw refusal("the API key has been revoked");
    }
    if (stored.expires_at !== null && stored.expires_at <= now()) {
      throw refusal("the API key has expired");
    }
    return toCaller(stored.principal, scopeOfKey(stored));
  };
}
