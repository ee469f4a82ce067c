import {
  type DescField,
  type DescMessage,
  type JsonObject,
  type JsonValue,
  type MessageShape,
  toJson,
} from "@bufbuild/protobuf";
import { StructSchema, TimestampSchema } from "@bufbuild/protobuf/wkt";
import { isObject } from "../request/json-request.js";
import gatewayFields from "./gateway-fields.json" with { type: "json" };

/** By message, the Python gateway's fields for features that are not here. Its clients index them. */
const GATEWAY_FIELDS: Readonly<Record<string, JsonObject>> = gatewayFields;

/** A time in UTC as the gateway writes it. Before 3.11, Python's `fromisoformat` refuses a `Z`. */
export function withNumericOffset(time: string): string {
  return time.replace(/Z$/, "+00:00");
}

function writeValue(field: DescField, value: JsonValue): JsonValue {
  const { message } = field;
  if (message === undefined || message.typeName === StructSchema.typeName) {
    return value;
  }
  if (Array.isArray(value)) {
    return value.map((item) => writeValue(field, item));
  }
  if (message.typeName === TimestampSchema.typeName && typeof value === "string") {
    return withNumericOffset(value);
  }
  return writeMessage(message, value);
}

function writeMessage(schema: DescMessage, json: JsonValue): JsonObject {
  const given = isObject(json) ? json : {};
  const message: JsonObject = {};
  for (const field of schema.fields) {
    const value = given[field.name];
    message[field.name] = value === undefined ? null : writeValue(field, value);
  }
  return { ...message, ...GATEWAY_FIELDS[schema.name] };
}

/** A message as REST sends it: with snake_case names, and every field, null where it is absent. */
export function toRestReply<Schema extends DescMessage>(
  schema: Schema,
  message: MessageShape<Schema>,
): JsonObject {
  const json = toJson(schema, message, { useProtoFieldName: true, alwaysEmitImplicit: true });
  return writeMessage(schema, json);
}
