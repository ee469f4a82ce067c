import { isIP } from "node:net";
import { z } from "zod";

/** Far above a burst of a few hundred calls, and far below what would exhaust the heap. */
const DEFAULT_MAX_CONCURRENT_CALLS = 1024;

/** Enough to keep a replica busy over slow stores, and few enough that each ends well within its time limits. */
const DEFAULT_PLACES = 64;
const DEFAULT_MAX_QUEUE_MS = 1000;

/** Reading three small files this often costs nothing, and a withdrawn CA should not linger. */
const DEFAULT_RELOAD_SECONDS = 2;

/** An hour, which is the whole life of many a workload's certificate. */
const MAX_RELOAD_SECONDS = 3600;

const HOST_PATTERN = /^(\*|(\*\.)?[a-z0-9_-]+(\.[a-z0-9_-]+)*)$/;

/** `$1` in a principal template. `$0` is the whole name. */
export const CAPTURE_REFERENCE = /\$(\d)/g;

const text = z.string().min(1);

function isOrigin(value: string): boolean {
  return URL.canParse(value) && new URL(value).origin === value && !value.includes("*");
}

function isAddressRange(value: string): boolean {
  const [, address = "", prefix = "0"] = /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(value) ?? [];
  const version = isIP(address);
  return version !== 0 && Number(prefix) <= (version === 4 ? 32 : 128);
}

/** Undefined if `pattern` is no regular expression. */
function countCaptures(pattern: string): number | undefined {
  try {
    const { source } = new RegExp(pattern);
    // The empty alternative always matches, and the match has a place for each group.
    return (new RegExp(`${source}|`).exec("")?.length ?? 1) - 1;
  } catch {
    return undefined;
  }
}

function usesOnlyItsCaptures(rule: { pattern: string; principal: string }): boolean {
  const count = countCaptures(rule.pattern) ?? Number.POSITIVE_INFINITY;
  const references = [...rule.principal.matchAll(CAPTURE_REFERENCE)];
  return references.every(([, number]) => Number(number) <= count);
}

const principalRule = z
  .strictObject({
    source: z.enum(["spiffe", "uri", "dns", "cn"]),
    pattern: text
      .refine((pattern) => countCaptures(pattern) !== undefined, "must be a regular expression")
      .default(".+"),
    principal: text.default("$0"),
  })
  .refine(usesOnlyItsCaptures, {
    path: ["principal"],
    error: "names a capture that the pattern does not have",
  });

const tls = z.strictObject({
  cert_file: text,
  key_file: text,
  client_ca_file: text.optional(),
  reload_seconds: z.number().positive().max(MAX_RELOAD_SECONDS).default(DEFAULT_RELOAD_SECONDS),
});

const host = z
  .string()
  .toLowerCase()
  .regex(HOST_PATTERN, "must be a name with no port, such as memory.example.org or *.example.org");

const origin = z
  .string()
  .refine(isOrigin, "must be an origin with no path or wildcard, such as https://app.example.org");

const addressRange = z
  .string()
  .refine(isAddressRange, "must be an IP address, or a range such as 10.0.0.0/8");

export type TlsSettings = z.output<typeof tls>;

export type PrincipalRule = z.output<typeof principalRule>;

/** The top-level keys. docs/authentication.md describes all of this file's. */
export const transportKeys = { tls: tls.optional() };

/** The keys under `deployment` that say who is let in, and how fast. */
export const deploymentKeys = {
  allow_unauthenticated: z.boolean().default(false),
  allowed_hosts: z.array(host).default([]),
  cors_origins: z.array(origin).default([]),
  rate_limit_per_second: z.number().min(0).default(0),
  max_concurrent_calls: z.int().min(1).default(DEFAULT_MAX_CONCURRENT_CALLS),
  max_concurrent_searches: z.int().min(1).default(DEFAULT_PLACES),
  max_concurrent_retains: z.int().min(1).default(DEFAULT_PLACES),
  max_queue_ms: z.int().min(0).default(DEFAULT_MAX_QUEUE_MS),
};

/** The keys under `auth` that turn certificates into principals. */
export const certificateKeys = {
  mtls: z.strictObject({ principal_rules: z.array(principalRule).default([]) }).prefault({}),
  trusted_proxies: z
    .strictObject({
      addresses: z.array(addressRange).default([]),
      principals: z.array(text).default([]),
    })
    .prefault({}),
};
