import { createHash } from "node:crypto";
import type { JsonObject } from "@bufbuild/protobuf";

/** 132 bits, which no bank will ever see collide. */
const DIGEST_LENGTH = 22;

function sortKeys(_key: string, value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    return value;
  }
  return Object.fromEntries(
    Object.entries(value).sort(([left], [right]) => (left < right ? -1 : 1)),
  );
}

/** A short hash of JSON values, whatever the order of their keys. Digests are stored: keep it stable. */
export function digest(...values: unknown[]): string {
  const canonical = JSON.stringify(values, sortKeys);
  return createHash("sha256").update(canonical).digest("base64url").slice(0, DIGEST_LENGTH);
}

/** One token for each key with its value, so that any store can filter on any metadata. */
export function metadataTokens(metadata: JsonObject): string[] {
  return Object.entries(metadata).map(([key, value]) => digest(key, value));
}
