import {
  type DescField,
  type DescMessage,
  fromJson,
  type JsonObject,
  type JsonValue,
  type MessageShape,
  ScalarType,
} from "@bufbuild/protobuf";
import { FeatureSet_FieldPresence, StructSchema, TimestampSchema } from "@bufbuild/protobuf/wkt";
import { nearestName } from "../../config/nearest-name.js";
import { invalidField } from "../../errors/service-error.js";
import { readTimestamp } from "./json-timestamp.js";
import { excerpt, fieldPath, MAX_NESTING, malformed, tooDeep } from "./request-errors.js";

/** The times against which words such as "yesterday" are read, and so need their zone. */
const ZONED_FIELDS = ["occurred_at", "query_reference_date"];

const INT32_LIMIT = 2 ** 31;

export function isObject(value: JsonValue): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function requireObject(value: JsonValue, path: string): JsonObject {
  if (!isObject(value)) {
    throw invalidField(path, "must be an object");
  }
  return value;
}

function isDeeperThan(value: JsonValue, levels: number): boolean {
  if (typeof value !== "object" || value === null) {
    return false;
  }
  return levels === 0 || Object.values(value).some((child) => isDeeperThan(child, levels - 1));
}

/** Protobuf's JSON allows a number in quotes. */
export function toNumber(value: JsonValue): number {
  const isNumeric = typeof value === "number" || (typeof value === "string" && value.trim() !== "");
  return isNumeric ? Number(value) : Number.NaN;
}

function readScalar(type: ScalarType | undefined, value: JsonValue, path: string): JsonValue {
  if (type === ScalarType.STRING && typeof value !== "string") {
    throw invalidField(path, "must be a string");
  }
  if (typeof value === "string" && !value.isWellFormed()) {
    throw invalidField(path, "holds half of a surrogate pair, which is not Unicode text");
  }
  if (type === ScalarType.BOOL && typeof value !== "boolean") {
    throw invalidField(path, "must be true or false");
  }
  if (type !== ScalarType.INT32 && type !== ScalarType.DOUBLE) {
    return value;
  }
  const number = toNumber(value);
  const isInt32 = Number.isInteger(number) && number >= -INT32_LIMIT && number < INT32_LIMIT;
  if (type === ScalarType.INT32 && !isInt32) {
    throw invalidField(path, "must be a whole number that fits in 32 bits");
  }
  if (!Number.isFinite(number)) {
    throw invalidField(path, "must be a finite number");
  }
  return number;
}

function readSingle(field: DescField, value: JsonValue, path: string): JsonValue {
  if (field.message === undefined) {
    return readScalar(field.scalar, value, path);
  }
  if (field.message.typeName === TimestampSchema.typeName) {
    return readTimestamp(value, path).canonical;
  }
  if (field.message.typeName !== StructSchema.typeName) {
    return readMessage(field.message, requireObject(value, path), path);
  }
  if (isDeeperThan(requireObject(value, path), MAX_NESTING)) {
    throw tooDeep(path);
  }
  return value;
}

function readField(field: DescField, value: JsonValue, path: string): JsonValue {
  if (field.fieldKind === "list") {
    if (!Array.isArray(value)) {
      throw invalidField(path, "must be an array");
    }
    return value.map((item, index) => readSingle(field, item, `${path}[${index}]`));
  }
  if (field.fieldKind === "map") {
    const entries = Object.entries(requireObject(value, path))
      .filter(([, item]) => item !== null)
      .map(([key, item]) => {
        const entryPath = `${path}[${excerpt(key)}]`;
        return [readScalar(field.mapKey, key, entryPath), readSingle(field, item, entryPath)];
      });
    return Object.fromEntries(entries);
  }
  return readSingle(field, value, path);
}

function findField(schema: DescMessage, key: string, parent: string): DescField {
  const field = schema.fields.find(({ name, jsonName }) => key === name || key === jsonName);
  if (field !== undefined) {
    return field;
  }
  const names = schema.fields.map(({ name }) => name);
  const nearest = nearestName(key, names);
  const advice = nearest ? `Did you mean ${nearest}?` : `Its fields are ${names.join(", ")}.`;
  const path = fieldPath(parent, excerpt(key) || '""');
  throw invalidField(path, `is not a field of ${schema.name}. ${advice}`);
}

function lacksTimeZone(schema: DescMessage, message: JsonObject): boolean {
  const presence = schema.field.timeZone?.presence;
  // Where the field is optional, an empty one is a choice of UTC.
  const isUnset =
    message.time_zone === undefined ||
    (message.time_zone === "" && presence === FeatureSet_FieldPresence.IMPLICIT);
  return presence !== undefined && isUnset;
}

function readMessage(schema: DescMessage, json: JsonObject, parent: string): JsonObject {
  const message: JsonObject = {};
  let offset: string | undefined;
  for (const [key, value] of Object.entries(json)) {
    const field = findField(schema, key, parent);
    if (value === null) {
      continue;
    }
    const path = fieldPath(parent, field.name);
    if (Object.hasOwn(message, field.name)) {
      throw invalidField(path, `is given twice, also as ${field.jsonName}`);
    }
    message[field.name] = readField(field, value, path);
    if (ZONED_FIELDS.includes(field.name)) {
      offset = readTimestamp(value, path).offset;
    }
  }
  if (offset !== undefined && lacksTimeZone(schema, message)) {
    message.time_zone = offset;
  }
  return message;
}

/**
 * Reads parsed JSON as a request message. It differs from protobuf's own reader in that each error
 * is a `ServiceError` with the path of the field, times may omit their seconds but must exist, and
 * the offset written in a time fills `time_zone` where that is not given.
 */
export function readJsonRequest<Schema extends DescMessage>(
  schema: Schema,
  json: JsonValue,
): MessageShape<Schema> {
  if (!isObject(json)) {
    throw malformed("must be a JSON object");
  }
  const message = readMessage(schema, json, "");
  try {
    return fromJson(schema, message);
  } catch {
    // Protobuf's message is not passed on, since it can quote the input at any length.
    throw malformed(`is not a valid ${schema.name}`);
  }
}
