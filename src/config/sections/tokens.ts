import { z } from "zod";
import { PERMISSIONS } from "../../spi/caller.js";
import { gatewayAuthKeys } from "./gateway-auth.js";

/** RFC 7518 asks for a key at least as long as the hash. */
const MIN_SECRET_BYTES = 32;

const LOOPBACK_HOST = /^(localhost|127(\.\d+){3}|\[::1\])$/;

/** Tells a key from a JWT, and lets secret scanners find one that has leaked. */
export const API_KEY_PREFIX = "astk_";

/** A bank id in which `*` stands for any characters. */
export const KEY_BANK_PATTERN = /^[A-Za-z0-9*][A-Za-z0-9._:@*-]{0,254}$/;

/** Whether signing keys may come from this address: nobody on the way could replace them. */
export function isProtectedUrl(address: string): boolean {
  if (!URL.canParse(address)) {
    return false;
  }
  const { protocol, hostname, username, password } = new URL(address);
  const isLocal = protocol === "http:" && LOOPBACK_HOST.test(hostname);
  return (protocol === "https:" || isLocal) && username === "" && password === "";
}

const URL_RULE = "must be an https:// URL with no credentials (http:// only on loopback)";

const text = z.string().min(1);

const claimKeys = {
  issuer: text,
  audience: text,
  principal_claim: text.default("sub"),
  principal_prefix: z
    .string()
    .regex(/^(?!system:|\s)[^*\p{C}]{0,256}$/u, "must be the start of a valid principal")
    .default(""),
};

const signingSecret = z.string().refine((secret) => Buffer.byteLength(secret) >= MIN_SECRET_BYTES, {
  error: `must have at least ${MIN_SECRET_BYTES} bytes`,
});

const jwt = z.strictObject({
  secret: signingSecret,
  previous_secret: signingSecret.optional(),
  ...claimKeys,
});

const oidc = z
  .strictObject({
    ...claimKeys,
    jwks_url: z.string().refine(isProtectedUrl, URL_RULE).optional(),
    actor_type: z
      .string()
      .toLowerCase()
      .regex(/^[a-z][a-z_-]*$/, "must be a word such as user")
      .optional(),
  })
  .refine((section) => section.jwks_url !== undefined || isProtectedUrl(section.issuer), {
    path: ["issuer"],
    error: `${URL_RULE}, unless jwks_url is set`,
  });

// An empty list is refused: it reads as "none" and would mean "all".
const configuredKey = z.strictObject({
  sha256: z.string().regex(/^[0-9a-f]{64}$/i, "must be the hash from `astrocyte keys generate`"),
  principal: text,
  banks: z
    .array(z.string().regex(KEY_BANK_PATTERN, "must be a bank id or a pattern with *"))
    .min(1)
    .optional(),
  permissions: z.array(z.enum(PERMISSIONS)).min(1).optional(),
});

const apiKeys = z
  .strictObject({ enabled: z.boolean().default(false), keys: z.array(configuredKey).default([]) })
  .refine(({ enabled, keys }) => enabled || keys.length === 0, {
    path: ["keys"],
    error: "has no effect until auth.api_keys.enabled is true",
  })
  .refine(({ keys }) => new Set(keys.map((key) => key.sha256.toLowerCase())).size === keys.length, {
    path: ["keys"],
    error: "lists the same sha256 twice",
  });

/** The keys under `auth` for tokens and API keys. docs/tokens.md describes them. */
export const tokenKeys = {
  jwt: jwt.optional(),
  oidc: oidc.optional(),
  api_keys: apiKeys.prefault({}),
  ...gatewayAuthKeys,
};

export type JwtSettings = z.output<typeof jwt>;
export type OidcSettings = z.output<typeof oidc>;
export type ConfiguredKey = z.output<typeof configuredKey>;
