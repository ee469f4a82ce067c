import type { JsonObject, JsonValue } from "@bufbuild/protobuf";
import { invalidField } from "../errors/service-error.js";
import { malformed } from "../server/request/request-errors.js";
import type { Message } from "./intake.js";

function isObject(value: JsonValue): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function readText(payload: JsonObject, field: string): string {
  const value = payload[field] ?? "";
  if (typeof value !== "string") {
    throw invalidField(field, "must be a string");
  }
  return value;
}

/**
 * Reads what a webhook or a stream carries, or throws a `ServiceError`. Senders add fields of
 * their own, which are passed over, so that none can choose a bank or replace a document.
 */
export function readPayload(payload: JsonValue, idempotencyKey: string): Message {
  if (!isObject(payload)) {
    throw malformed("must be a JSON object", "the payload");
  }
  const content = readText(payload, "content") || readText(payload, "text");
  if (content === "") {
    throw invalidField("content", "or text is required");
  }
  const given = payload.metadata ?? {};
  if (!isObject(given)) {
    throw invalidField("metadata", "must be an object");
  }
  const principal = readText(payload, "principal") || undefined;
  const metadata = principal === undefined ? given : { ...given, claimed_principal: principal };
  const contentType = readText(payload, "content_type");
  return { principal, item: { content, contentType, metadata, idempotencyKey } };
}
