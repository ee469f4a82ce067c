import { createSecretKey } from "node:crypto";
import { decodeProtectedHeader } from "jose";
import type { Config } from "../../../config/schema.js";
import { API_KEY_PREFIX } from "../../../config/sections/tokens.js";
import type { Ledger } from "../../../ledger/ledger.js";
import type { Caller } from "../../../spi/caller.js";
import type { HttpClient } from "../../../spi/outbound.js";
import type { Logger } from "../../../telemetry/logger.js";
import { namesAnother } from "../on-behalf-of.js";
import { isSameSecret } from "./api-key-secret.js";
import { createApiKeyVerifier } from "./api-key-verifier.js";
import { createIssuerKeys } from "./issuer-keys.js";
import { refusal } from "./refusal.js";
import { type TrustedIssuer, verifyJwt } from "./verify-jwt.js";

/** No HMAC among them, or a public key could be used as its secret. */
const ASYMMETRIC_ALGORITHMS = [
  ...["RS", "PS", "ES"].flatMap((family) => [`${family}256`, `${family}384`, `${family}512`]),
  "EdDSA",
  "Ed25519",
];

/** Whoever holds `auth.shared_key`. Its grants bound those of every principal that it claims. */
const SHARED_KEY_PRINCIPAL = "service:shared-key";

const BEARER = /^Bearer +(\S+)$/i;

export interface TokenAuthenticatorOptions {
  readonly config: Config;
  readonly ledger: Ledger;
  readonly outbound: HttpClient;
  readonly logger: Logger;
  readonly now: () => number;
}

/** Learns who is calling from a JWT or an API key. */
export interface TokenAuthenticator {
  /**
   * Resolves to undefined when no token is presented. Rejects with `unauthenticated` for a bad
   * one, and with `unavailable` when the issuer's keys or the ledger cannot be read.
   */
  authenticate(headers: Headers, signal: AbortSignal): Promise<Caller | undefined>;
}

function trustIssuers({
  config,
  outbound,
  logger,
  now,
}: TokenAuthenticatorOptions): TrustedIssuer[] {
  const { jwt, oidc, mode } = config.auth;
  const issuers: TrustedIssuer[] = [];
  if (jwt !== undefined) {
    const key = createSecretKey(Buffer.from(jwt.secret));
    const previous = jwt.previous_secret;
    const previousKey = previous === undefined ? undefined : createSecretKey(Buffer.from(previous));
    issuers.push({ settings: jwt, algorithms: ["HS256"], findKey: () => key, previousKey });
  }
  if (oidc !== undefined) {
    const findKey = createIssuerKeys({ settings: oidc, outbound, logger, now });
    const actorType = oidc.actor_type ?? (mode === "jwt_oidc" ? "user" : undefined);
    issuers.push({ settings: oidc, algorithms: ASYMMETRIC_ALGORITHMS, findKey, actorType });
  }
  return issuers;
}

function readBearer(headers: Headers): string | undefined {
  const authorization = headers.get("authorization");
  const token = BEARER.exec(authorization ?? "")?.[1];
  if (authorization !== null && token === undefined) {
    throw refusal("the Authorization header must be `Bearer` and one token");
  }
  return token;
}

function readAlgorithm(token: string): string {
  try {
    return decodeProtectedHeader(token).alg ?? "";
  } catch {
    throw refusal("the bearer token is neither a JWT nor an API key");
  }
}

/** Returns undefined when no kind of token is configured. */
export function createTokenAuthenticator(
  options: TokenAuthenticatorOptions,
): TokenAuthenticator | undefined {
  const { config, ledger, now } = options;
  const { enabled: acceptsKeys, keys: configured } = config.auth.api_keys;
  const sharedKey = config.auth.shared_key;
  const issuers = trustIssuers(options);
  if (issuers.length === 0 && !acceptsKeys && sharedKey === undefined) {
    return undefined;
  }
  const verifyApiKey = createApiKeyVerifier({ configured, ledger, now });

  return {
    async authenticate(headers, signal) {
      const apiKey = headers.get("x-api-key") || null;
      const token = readBearer(headers) ?? apiKey;
      if (token === null) {
        return undefined;
      }
      if (apiKey !== null && apiKey !== token) {
        throw refusal("send either Authorization or X-Api-Key, not both");
      }
      if (sharedKey !== undefined && isSameSecret(token, sharedKey)) {
        // Or a client that left the header out by mistake would act for all of its users at once.
        if (!namesAnother(headers)) {
          throw refusal("the shared API key needs X-Astrocyte-Principal, to say whom it acts for");
        }
        return { principal: SHARED_KEY_PRINCIPAL };
      }
      if (apiKey !== null || token.startsWith(API_KEY_PREFIX)) {
        if (!acceptsKeys) {
          throw refusal(
            sharedKey ? "the API key is not known" : "this server does not accept API keys",
          );
        }
        return verifyApiKey(token);
      }
      const algorithm = readAlgorithm(token);
      const issuer = issuers.find(({ algorithms }) => algorithms.includes(algorithm));
      if (issuer === undefined) {
        throw refusal("the token's signing algorithm is not one that this server accepts");
      }
      return verifyJwt(token, issuer, now(), signal);
    },
  };
}
