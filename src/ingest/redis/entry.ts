import type { JsonValue } from "@bufbuild/protobuf";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import { limitExceeded, ServiceError } from "../../errors/service-error.js";
import { LIMITS } from "../../memory/limits.js";
import { parseJsonBody } from "../../server/request/json-text.js";
import { malformed } from "../../server/request/request-errors.js";
import { DecodeError, decodeText } from "../../text/decode.js";
import type { Message } from "../intake.js";
import { readPayload } from "../payload.js";
import type { Entry } from "./group.js";

const TEXT_FIELDS = ["content", "text", "principal", "content_type"];

function findField(fields: readonly Buffer[], name: string): Buffer | undefined {
  const wanted = Buffer.from(name);
  const value = fields.find((_, index) => index % 2 === 1 && fields[index - 1]?.equals(wanted));
  if (value !== undefined && value.length > LIMITS.requestBytes) {
    throw limitExceeded(name, `is longer than the limit of ${LIMITS.requestBytes} bytes`);
  }
  return value?.length === 0 ? undefined : value;
}

function readJson(value: Buffer, name: string): JsonValue {
  try {
    return parseJsonBody(value);
  } catch (error) {
    // The parser's message quotes the text, and this one is logged.
    throw error instanceof ServiceError
      ? malformed("is not JSON, or repeats a key, or holds too many values", name)
      : error;
  }
}

function readText(value: Buffer, name: string): string {
  try {
    return decodeText(value);
  } catch (error) {
    throw error instanceof DecodeError ? malformed(error.message, name) : error;
  }
}

function toPayload(fields: readonly Buffer[]): JsonValue {
  const whole = findField(fields, "payload");
  if (whole !== undefined) {
    return readJson(whole, "payload");
  }
  const texts = TEXT_FIELDS.map((name) => {
    const value = findField(fields, name);
    return [name, value === undefined ? null : readText(value, name)];
  });
  const metadata = findField(fields, "metadata");
  return {
    ...Object.fromEntries(texts),
    metadata: metadata ? readJson(metadata, "metadata") : null,
  };
}

/** The message in an entry's `payload` field or in its flat fields, or why there is none. */
export function readEntry({ fields }: Entry, idempotencyKey: string): Message | ServiceError {
  if (fields === null) {
    return new ServiceError(ErrorReason.NOT_FOUND, "the entry was deleted while it was pending");
  }
  try {
    return readPayload(toPayload(fields), idempotencyKey);
  } catch (error) {
    if (error instanceof ServiceError) {
      return error;
    }
    throw error;
  }
}
