import { createHmac, timingSafeEqual } from "node:crypto";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import type { WebhookSettings } from "../../config/sections/sources.js";
import { ServiceError } from "../../errors/service-error.js";

export type Signing = NonNullable<WebhookSettings["signing"]>;

const SIGNATURE = /^(?:sha256=)?([0-9a-f]{64})$/i;
const UNIX_SECONDS = /^\d{1,12}$/;

function refuse(message: string): ServiceError {
  return new ServiceError(ErrorReason.UNAUTHENTICATED, message);
}

function sign(secret: string, prefix: string, body: Uint8Array): Buffer {
  return createHmac("sha256", secret).update(prefix).update(body).digest();
}

/** What is signed before the body: nothing, or a time that is near `now`. */
function readPrefix(signing: Signing, headers: Headers, now: number): string {
  const { timestampHeader: name, toleranceSeconds } = signing;
  if (name === undefined) {
    return "";
  }
  const timestamp = headers.get(name) ?? "";
  if (!UNIX_SECONDS.test(timestamp)) {
    throw refuse(`${name} must hold the time of signing, in Unix seconds`);
  }
  if (Math.abs(now / 1000 - Number(timestamp)) > toleranceSeconds) {
    throw refuse(`${name} is more than ${toleranceSeconds} seconds from the server's time`);
  }
  return `${timestamp}.`;
}

/**
 * Gives the secret that signed the body, or throws a `ServiceError`. The body is read only if the
 * headers are in order.
 */
export async function verifySignature(
  signing: Signing,
  headers: Headers,
  readBody: () => Promise<Uint8Array>,
  now: number,
): Promise<string> {
  const given = SIGNATURE.exec(headers.get(signing.header) ?? "")?.[1];
  if (given === undefined) {
    throw refuse(`${signing.header} must hold the HMAC-SHA256 signature, in hexadecimal`);
  }
  const prefix = readPrefix(signing, headers, now);
  const body = await readBody();
  const secret = signing.secrets.find((each) =>
    timingSafeEqual(Buffer.from(given, "hex"), sign(each, prefix, body)),
  );
  if (secret === undefined) {
    throw refuse("the signature does not match");
  }
  return secret;
}

/**
 * The idempotency key of a delivery. No header counts, since a replay could change it. The key's
 * digest outlives a forget, so the secret goes in: without it, a guess at the text cannot be tested.
 * It is the secret that signed the delivery, so that a replay keeps its key while secrets change.
 */
export function deliveryKey(
  sourceId: string,
  secret: string | undefined,
  body: Uint8Array,
): string {
  return `webhook:${sign(secret ?? "", `key:${sourceId}:`, body).toString("base64url")}`;
}
