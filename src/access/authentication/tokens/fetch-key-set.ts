import { createLocalJWKSet } from "jose";
import { z } from "zod";
import { isProtectedUrl, type OidcSettings } from "../../../config/sections/tokens.js";
import type { HttpClient } from "../../../spi/outbound.js";

/** Room for some hundred keys with their certificate chains. */
const MAX_DOCUMENT_BYTES = 512 * 1024;

const discoverySchema = z.object({ issuer: z.string(), jwks_uri: z.string() });
const keySetSchema = z.object({ keys: z.array(z.looseObject({ kty: z.string() })) });

/** Picks the key that a token's header names. */
export type KeySet = ReturnType<typeof createLocalJWKSet>;

async function fetchDocument<Shape>(
  http: HttpClient,
  url: string,
  schema: z.ZodType<Shape>,
  signal: AbortSignal,
): Promise<Shape> {
  // A redirect could lead to an address that the configuration would have refused.
  const response = await http.fetch(url, { signal, redirect: "manual" });
  if (response.status !== 200) {
    await response.body?.cancel();
    throw new Error(`${url} answered with status ${response.status}`);
  }
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    if (size > MAX_DOCUMENT_BYTES) {
      throw new Error(`${url} sent more than ${MAX_DOCUMENT_BYTES} bytes`);
    }
    chunks.push(chunk);
  }
  try {
    return schema.parse(JSON.parse(Buffer.concat(chunks).toString()));
  } catch {
    throw new Error(`${url} did not send the expected JSON document`);
  }
}

async function discoverKeysUrl(
  http: HttpClient,
  issuer: string,
  signal: AbortSignal,
): Promise<string> {
  const url = `${issuer.replace(/\/$/, "")}/.well-known/openid-configuration`;
  const document = await fetchDocument(http, url, discoverySchema, signal);
  if (document.issuer !== issuer) {
    throw new Error(`${url} names another issuer than auth.oidc.issuer`);
  }
  const keysUrl = document.jwks_uri;
  // Plain HTTP is for an issuer on this host. A remote one may not point at local services.
  const protocols = ["https:", new URL(issuer).protocol];
  if (!isProtectedUrl(keysUrl) || !protocols.includes(new URL(keysUrl).protocol)) {
    throw new Error(`${url} has a jwks_uri that is not an https:// URL`);
  }
  return keysUrl;
}

/** Downloads an issuer's public keys, from `jwks_url` or else by OpenID Connect discovery. */
export async function fetchKeySet(
  http: HttpClient,
  settings: OidcSettings,
  signal: AbortSignal,
): Promise<KeySet> {
  const url = settings.jwks_url ?? (await discoverKeysUrl(http, settings.issuer, signal));
  return createLocalJWKSet(await fetchDocument(http, url, keySetSchema, signal));
}
