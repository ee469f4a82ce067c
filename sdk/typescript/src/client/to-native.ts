import { type DescField, type DescMessage, isMessage } from "@bufbuild/protobuf";
import { DurationSchema, durationMs, TimestampSchema, timestampDate } from "@bufbuild/protobuf/wkt";
import { ItemErrorSchema } from "../gen/astrocyte/v1/errors_pb.js";
import { errorFromItem } from "./error.js";

/** Whether a value's properties can be read by name. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function convertValue(schema: DescMessage, value: unknown): unknown {
  // The runtime has made a `Struct` into JSON already, and its keys are the caller's own.
  if (schema.typeName === "google.protobuf.Struct" || !isRecord(value)) {
    return value;
  }
  if (isMessage(value, TimestampSchema)) {
    return timestampDate(value);
  }
  if (isMessage(value, DurationSchema)) {
    return durationMs(value);
  }
  return isMessage(value, ItemErrorSchema) ? errorFromItem(value) : toNative(schema, value);
}

function convertField({ message, fieldKind }: DescField, value: unknown): unknown {
  if (message === undefined) {
    return value;
  }
  if (Array.isArray(value)) {
    return value.map((item) => convertValue(message, item));
  }
  if (fieldKind === "map" && isRecord(value)) {
    const entries = Object.entries(value).map(([key, item]) => [key, convertValue(message, item)]);
    return Object.fromEntries(entries);
  }
  return convertValue(message, value);
}

/** Gives a reply the shape that `Native` describes. */
export function toNative(
  schema: DescMessage,
  message: Record<string, unknown>,
): Record<string, unknown> {
  const native: Record<string, unknown> = {};
  for (const member of schema.members) {
    const value = message[member.localName];
    if (member.kind === "field" && value !== undefined) {
      native[member.localName] = convertField(member, value);
    } else if (member.kind === "oneof" && isRecord(value)) {
      const field = member.fields.find(({ localName }) => localName === value.case);
      native[member.localName] = field
        ? { case: value.case, value: convertField(field, value.value) }
        : value;
    }
  }
  return native;
}
