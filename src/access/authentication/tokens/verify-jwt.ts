import type { KeyObject } from "node:crypto";
import { errors, type JWTPayload, type JWTVerifyGetKey, jwtVerify } from "jose";
import type { JwtSettings } from "../../../config/sections/tokens.js";
import { ServiceError } from "../../../errors/service-error.js";
import type { Caller } from "../../../spi/caller.js";
import { isPrincipal } from "./principal.js";
import { refusal } from "./refusal.js";

/** Covers the drift between hosts that keep time, and adds little to a short-lived token. */
const CLOCK_TOLERANCE_SECONDS = 30;

const CLAIM_PROBLEMS: Record<string, string> = {
  iss: "the token is from another issuer",
  aud: "the token is for another audience",
  nbf: "the token is not valid yet",
};

type ClaimSettings = Omit<JwtSettings, "secret" | "previous_secret">;

/** One issuer whose tokens are accepted, and how they must be signed. */
export interface TrustedIssuer {
  readonly settings: ClaimSettings;
  readonly algorithms: string[];
  /** Set to name subjects as the Python gateway does, with this as their default type. */
  readonly actorType?: string | undefined;
  findKey(header: Parameters<JWTVerifyGetKey>[0], signal: AbortSignal): ReturnType<JWTVerifyGetKey>;
  /** Tried when the signature is not that key's. A shared secret has no id to choose it by. */
  readonly previousKey?: KeyObject | undefined;
}

/** The library's own messages can quote the token's header, so none is passed on. */
function explain(error: unknown): string {
  if (error instanceof errors.JWTExpired) {
    return "the token has expired";
  }
  if (error instanceof errors.JWTClaimValidationFailed) {
    return error.reason === "missing"
      ? `the token has no ${error.claim} claim`
      : (CLAIM_PROBLEMS[error.claim] ?? `the token's ${error.claim} claim is malformed`);
  }
  if (error instanceof errors.JWSSignatureVerificationFailed) {
    return "the token's signature is wrong";
  }
  if (error instanceof errors.JWKSNoMatchingKey) {
    return "the token is signed with a key that the issuer does not publish";
  }
  if (error instanceof errors.JWKSMultipleMatchingKeys) {
    return "the token does not say which of the issuer's keys signed it";
  }
  return "the token is malformed, or its key is unusable";
}

function toPrincipal(value: unknown, claim: string, prefix: string): string {
  if (typeof value !== "string" || value.trim() === "" || !isPrincipal(`${prefix}${value}`)) {
    throw refusal(`the token's ${claim} claim is missing or is not a valid principal`);
  }
  return `${prefix}${value}`;
}

function toTypedName(payload: JWTPayload, subject: string, actorType: string): unknown {
  const { astrocyte_principal: named, astrocyte_actor_type: claimed } = payload;
  const type = (typeof claimed === "string" && claimed.trim().toLowerCase()) || actorType;
  return named || `${type}:${subject}`;
}

function toCaller(payload: JWTPayload, { settings, actorType }: TrustedIssuer): Caller {
  const { principal_claim: claim, principal_prefix: prefix } = settings;
  const { act, email_verified: isVerified } = payload;
  // Many issuers let users type in any address.
  if (claim === "email" && (isVerified === false || isVerified === "false")) {
    throw refusal("the token's email address is not verified");
  }
  const name =
    actorType === undefined
      ? payload[claim]
      : toTypedName(payload, toPrincipal(payload[claim], claim, ""), actorType);
  const subject = toPrincipal(name, claim, prefix);
  if (act === undefined) {
    return { principal: subject };
  }
  // Under RFC 8693 only the outermost actor counts. The prefix keeps it among the issuer's names.
  const actor = typeof act === "object" && act !== null && "sub" in act ? act.sub : undefined;
  return { principal: toPrincipal(actor, "act.sub", prefix), onBehalfOf: subject };
}

/** Checks a token's signature, issuer, audience and expiry, and says whom it stands for. */
export async function verifyJwt(
  token: string,
  issuer: TrustedIssuer,
  now: number,
  signal: AbortSignal,
): Promise<Caller> {
  const { settings, algorithms, findKey, previousKey } = issuer;
  try {
    const { payload } = await jwtVerify(token, (header) => findKey(header, signal), {
      algorithms,
      issuer: settings.issuer,
      audience: settings.audience,
      requiredClaims: ["exp"],
      clockTolerance: CLOCK_TOLERANCE_SECONDS,
      currentDate: new Date(now),
    });
    return toCaller(payload, issuer);
  } catch (error) {
    signal.throwIfAborted();
    if (error instanceof errors.JWSSignatureVerificationFailed && previousKey !== undefined) {
      const earlier = { ...issuer, findKey: () => previousKey, previousKey: undefined };
      return verifyJwt(token, earlier, now, signal);
    }
    throw error instanceof ServiceError ? error : refusal(explain(error));
  }
}
