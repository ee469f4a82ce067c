import type { DescMessage, JsonObject, JsonValue, MessageShape } from "@bufbuild/protobuf";
import { LIMITS } from "../../memory/limits.js";
import { isObject, readJsonRequest, toNumber } from "../request/json-request.js";

/** A date, or a date and time with no zone, as Python writes a naive one. */
const NAIVE_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?))?$/i;

/** Past this the gateway's parser takes a Unix time for milliseconds. In seconds it is in 2603. */
const MAX_UNIX_SECONDS = 2e10;

function clampResults(value: JsonValue): JsonValue {
  const count = toNumber(value);
  return Number.isInteger(count) ? Math.min(Math.max(count, 1), LIMITS.results) : value;
}

function toZonedTime(value: JsonValue): JsonValue {
  if (typeof value === "number") {
    const milliseconds = Math.abs(value) > MAX_UNIX_SECONDS ? value : value * 1000;
    return new Date(milliseconds).toJSON() ?? value;
  }
  const [, day, time = "00:00"] = (typeof value === "string" && NAIVE_TIME.exec(value)) || [];
  return day === undefined ? value : `${day}T${time}Z`;
}

/** Rewrites what the gateway accepts and the RPCs do not. Anything else is left to be refused. */
function fromGateway(schema: DescMessage, body: JsonObject): JsonObject {
  const json = { ...body };
  if (json.max_results !== undefined) {
    json.max_results = clampResults(json.max_results);
  }
  if (json.as_of !== undefined) {
    json.as_of = toZonedTime(json.as_of);
  }
  if (schema.field.banks !== undefined && Array.isArray(json.banks) && json.banks.length > 0) {
    json.bank_id = null;
  }
  return json;
}

/** Reads a REST body as a request message. Throws a `ServiceError`. */
export function readRestRequest<Schema extends DescMessage>(
  schema: Schema,
  body: JsonValue,
): MessageShape<Schema> {
  return readJsonRequest(schema, isObject(body) ? fromGateway(schema, body) : body);
}
