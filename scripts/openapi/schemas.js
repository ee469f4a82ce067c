// JSON Schemas for proto messages, as src/server/rest reads and writes them.
import { ScalarType } from "@bufbuild/protobuf";
import { FeatureSet_FieldPresence } from "@bufbuild/protobuf/wkt";
import gatewayFields from "../../src/server/rest/gateway-fields.json" with { type: "json" };
import { commentOf } from "./comments.js";

const SCALARS = {
  [ScalarType.STRING]: { type: "string" },
  [ScalarType.BOOL]: { type: "boolean" },
  [ScalarType.INT32]: { type: "integer", format: "int32" },
  [ScalarType.DOUBLE]: { type: "number", format: "double" },
};

const WELL_KNOWN = {
  "google.protobuf.Timestamp": { type: "string", format: "date-time" },
  "google.protobuf.Struct": { type: "object", additionalProperties: true },
};

export function referTo(name) {
  return { $ref: `#/components/schemas/${name}` };
}

function describeValue(field) {
  const { message, scalar } = field;
  const schema = message
    ? (WELL_KNOWN[message.typeName] ?? referTo(message.name))
    : SCALARS[scalar];
  if (schema === undefined || (field.fieldKind === "map" && message !== undefined)) {
    throw new Error(`${field} has a type for which REST has no form yet`);
  }
  return schema;
}

function describeField(field, isNullable) {
  const value = describeValue(field);
  const containers = {
    list: { type: "array", items: value },
    map: { type: "object", additionalProperties: value },
  };
  const schema = containers[field.fieldKind] ?? value;
  const description = commentOf(field);
  if (!isNullable) {
    return { description, ...schema };
  }
  return schema.type === undefined
    ? { description, anyOf: [schema, { type: "null" }] }
    : { description, ...schema, type: [schema.type, "null"] };
}

function describeFields(message, isNullable) {
  return Object.fromEntries(
    message.fields.map((field) => [field.name, describeField(field, isNullable(field))]),
  );
}

/** A null stands for a field that is left out. */
export function describeRequest(message, alsoRequired = []) {
  const isRequired = (field) =>
    commentOf(field).startsWith("Required.") || alsoRequired.includes(field.name);
  return {
    description: commentOf(message),
    type: "object",
    required: message.fields.filter(isRequired).map(({ name }) => name),
    properties: describeFields(message, (field) => !isRequired(field)),
    additionalProperties: false,
  };
}

/** Every field is sent, as null where it is absent. */
export function describeReply(message, added = {}) {
  const mayBeAbsent = (field) =>
    field.fieldKind === "message" || field.presence === FeatureSet_FieldPresence.EXPLICIT;
  const properties = { ...describeFields(message, mayBeAbsent), ...added };
  for (const [name, value] of Object.entries(gatewayFields[message.name] ?? {})) {
    properties[name] = {
      description: `Always ${value}. It is there for clients of the Python gateway.`,
      type: value === null ? "null" : typeof value,
    };
  }
  const required = Object.keys(properties);
  return { description: commentOf(message), type: "object", required, properties };
}

/** Describes messages and all those within them, by name. */
export function describeAll(messages, describe) {
  const reached = new Set(messages);
  for (const { fields } of reached) {
    for (const { message } of fields) {
      if (message !== undefined && !(message.typeName in WELL_KNOWN)) {
        reached.add(message);
      }
    }
  }
  return Object.fromEntries([...reached].map((message) => [message.name, describe(message)]));
}
