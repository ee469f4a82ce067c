import type { JsonObject, JsonValue } from "@bufbuild/protobuf";
import { nearestName } from "../../config/nearest-name.js";
import { invalidField, ServiceError } from "../../errors/service-error.js";
import { parseJsonBody } from "../request/json-text.js";
import { excerpt } from "../request/request-errors.js";

/** The JSON Schema of one argument. It keeps to the few keywords that every model's API takes. */
export interface Parameter {
  readonly type: "string" | "integer" | "boolean" | "array" | "object";
  readonly description: string;
  readonly items?: { readonly type: "string" };
  readonly enum?: readonly string[];
}

export type Parameters = Readonly<Record<string, Parameter>>;

function parseQuoted(name: string, text: string, { type }: Parameter): JsonValue {
  try {
    return parseJsonBody(Buffer.from(text));
  } catch (error) {
    throw error instanceof ServiceError
      ? invalidField(name, `must be of type ${type}, and is a string that holds no valid JSON`)
      : error;
  }
}

/** Some clients send every argument as a string, and models fill unused ones with an empty one. */
function unquote(name: string, value: JsonValue, parameter: Parameter): JsonValue {
  if (typeof value !== "string") {
    return value;
  }
  if (value === "") {
    return null;
  }
  if (parameter.type === "array" && !value.trimStart().startsWith("[")) {
    return [value];
  }
  return parameter.type === "string" ? value : parseQuoted(name, value, parameter);
}

/** Only what a tool lists may pass: its request message has other fields, such as Forget's `scope`. */
function findParameter(parameters: Parameters, name: string): Parameter {
  const parameter = Object.hasOwn(parameters, name) ? parameters[name] : undefined;
  if (parameter !== undefined) {
    return parameter;
  }
  const names = Object.keys(parameters);
  const nearest = nearestName(name, names);
  const advice = nearest ? `Did you mean ${nearest}?` : `It takes ${names.join(", ")}.`;
  throw invalidField(excerpt(name) || '""', `is not an argument of this tool. ${advice}`);
}

/** A tool's arguments as the JSON of its request message. Throws a `ServiceError`. */
export function readArguments(parameters: Parameters, given: JsonObject): JsonObject {
  return Object.fromEntries(
    Object.entries(given).map(([name, value]) => [
      name,
      unquote(name, value, findParameter(parameters, name)),
    ]),
  );
}
