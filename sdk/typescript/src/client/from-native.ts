import {
  type DescField,
  type DescMessage,
  fromJson,
  type JsonObject,
  type JsonValue,
  type Message,
} from "@bufbuild/protobuf";
import { Code } from "@connectrpc/connect";
import { ErrorReason } from "../gen/astrocyte/v1/errors_pb.js";
import { AstrocyteError } from "./error.js";
import { isRecord } from "./to-native.js";

/** The server's limit on nesting, which also ends a cycle. */
const MAX_DEPTH = 30;

function invalid(field: string, problem: string): AstrocyteError {
  const options = { reason: ErrorReason.INVALID_FIELD, field };
  return new AstrocyteError(`${field || "the request"} ${problem}`, Code.InvalidArgument, options);
}

function entriesOf(value: unknown, path: string): [string, unknown][] {
  // A Map, a Set or a promise has no entries of its own, and would pass for an empty object.
  if (!isRecord(value) || Symbol.toStringTag in value) {
    throw invalid(path, "must be a plain object");
  }
  return Object.entries(value).filter(([, item]) => item !== undefined);
}

function dataToJson(value: unknown, path: string, depth = 0): JsonValue {
  if (depth > MAX_DEPTH) {
    throw invalid(path, "is nested too deeply, or contains itself");
  }
  if (value === null || typeof value === "string" || typeof value === "boolean") {
    return value;
  }
  if (typeof value === "number" && Number.isFinite(value)) {
    return value;
  }
  if (typeof value === "bigint") {
    return value.toString();
  }
  if (value instanceof Date) {
    if (Number.isNaN(value.getTime())) {
      throw invalid(path, "is an invalid Date");
    }
    return value.toISOString();
  }
  if (value instanceof Uint8Array) {
    return Buffer.from(value).toString("base64");
  }
  if (Array.isArray(value)) {
    return value.map((item) => dataToJson(item, path, depth + 1));
  }
  if (!isRecord(value)) {
    throw invalid(path, "holds a value that JSON cannot express");
  }
  const entries = entriesOf(value, path);
  return Object.fromEntries(entries.map(([key, item]) => [key, dataToJson(item, path, depth + 1)]));
}

function valueToJson(schema: DescMessage | undefined, value: unknown, path: string): JsonValue {
  if (schema?.typeName === "google.protobuf.Duration" && typeof value === "number") {
    return `${(value / 1000).toFixed(3)}s`;
  }
  const isData = schema === undefined || schema.typeName.startsWith("google.protobuf.");
  return isData || value === null ? dataToJson(value, path) : messageToJson(schema, value, path);
}

function fieldToJson(field: DescField, value: unknown, path: string): JsonValue {
  if (field.fieldKind === "list" && Array.isArray(value)) {
    return value.map((item, index) => valueToJson(field.message, item, `${path}[${index}]`));
  }
  if (field.fieldKind === "map" && value !== null) {
    const entries = entriesOf(value, path);
    return Object.fromEntries(
      entries.map(([key, item]) => [key, valueToJson(field.message, item, path)]),
    );
  }
  return valueToJson(field.message, value, path);
}

function messageToJson(schema: DescMessage, message: unknown, path: string): JsonObject {
  const prefix = path === "" ? "" : `${path}.`;
  const json: JsonObject = {};
  for (const [key, given] of entriesOf(message, path)) {
    const isOneof = schema.oneofs.some(({ localName }) => localName === key);
    const [name, value] = isOneof && isRecord(given) ? [given.case, given.value] : [key, given];
    const field = schema.fields.find(({ localName }) => localName === name);
    if (field !== undefined) {
      json[field.name] = fieldToJson(field, value, prefix + field.name);
    } else if (name !== undefined) {
      const known = schema.members.map(({ localName }) => localName).join(", ");
      throw invalid(prefix + key, `is not a field of ${schema.name}, which has: ${known}`);
    }
  }
  return json;
}

/**
 * Makes a new message from a request. It goes by way of JSON, whose parser checks each value. The
 * runtime's `create` passes over a misspelt filter, and Forget would then erase more than was meant.
 */
export function fromNative(schema: DescMessage, request: unknown): Message {
  const json = messageToJson(schema, request, "");
  try {
    return fromJson(schema, json);
  } catch (cause) {
    const message = cause instanceof Error ? cause.message : String(cause);
    throw new AstrocyteError(message, Code.InvalidArgument, { reason: ErrorReason.INVALID_FIELD });
  }
}
