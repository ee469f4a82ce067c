import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import { API_KEY_PREFIX } from "../../../config/sections/tokens.js";

const ID_BYTES = 8;
const RANDOM_BYTES = 32;
const SECRET = new RegExp(
  `^${API_KEY_PREFIX}([0-9a-f]{${ID_BYTES * 2}})_[0-9a-f]{${RANDOM_BYTES * 2}}$`,
);

export interface GeneratedKey {
  readonly id: string;
  /** What callers send. It includes the id. */
  readonly secret: string;
  readonly sha256: string;
}

/** In hexadecimal. With 256 random bits there is nothing to guess, so no slow hash is needed. */
export function hashSecret(secret: string): string {
  return createHash("sha256").update(secret).digest("hex");
}

/** Compares in a time that shows neither the content nor the length of what is expected. */
export function isSameSecret(given: string, expected: string): boolean {
  return timingSafeEqual(Buffer.from(hashSecret(given)), Buffer.from(hashSecret(expected)));
}

/** Makes a new key. */
export function generateKey(): GeneratedKey {
  const id = randomBytes(ID_BYTES).toString("hex");
  const secret = `${API_KEY_PREFIX}${id}_${randomBytes(RANDOM_BYTES).toString("hex")}`;
  return { id, secret, sha256: hashSecret(secret) };
}

/** The id within a secret, or undefined if it does not have the shape of one. */
export function keyIdOf(secret: string): string | undefined {
  return SECRET.exec(secret)?.[1];
}
