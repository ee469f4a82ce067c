import {
  type DescMessage,
  type JsonObject,
  type JsonValue,
  type MessageShape,
  toJson,
} from "@bufbuild/protobuf";
import type { CallToolResult } from "@modelcontextprotocol/sdk/types.js";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import { type Hit, HitSchema } from "../../../gen/astrocyte/v1/memory_pb.js";
import type { ServiceError } from "../../errors/service-error.js";
import { codeName } from "../request-report.js";

/** Further digits cost tokens and tell a model nothing. */
const SCORE_DIGITS = 2;

/** What a model can use of a hit. */
const HIT_FIELDS = [
  "citation",
  "memory_id",
  "bank_id",
  "text",
  "partial",
  "score",
  "occurred_at",
  "retained_at",
  "time_zone",
  "dates",
  "tags",
  "metadata",
  "source",
];

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isEmpty(value: JsonValue): boolean {
  return isJsonObject(value) && Object.keys(value).length === 0;
}

/** A message with snake_case names, less the fields that are empty, zero or false. */
export function toCompactJson<Schema extends DescMessage>(
  schema: Schema,
  message: MessageShape<Schema>,
): JsonObject {
  const json: JsonValue = toJson(schema, message, { useProtoFieldName: true });
  const entries = Object.entries(isJsonObject(json) ? json : {});
  return Object.fromEntries(entries.filter(([, value]) => !isEmpty(value)));
}

export function toCompactHit(hit: Hit): JsonObject {
  const json = toCompactJson(HitSchema, {
    ...hit,
    score: Number(hit.score.toFixed(SCORE_DIGITS)),
    retainedAt: hit.occurredAt === undefined ? hit.retainedAt : undefined,
  });
  return Object.fromEntries(Object.entries(json).filter(([name]) => HIT_FIELDS.includes(name)));
}

/** One block of JSON text. A structured copy beside it would reach some models twice. */
export function toToolResult(json: object): CallToolResult {
  return { content: [{ type: "text", text: JSON.stringify(json) }] };
}

/** A failure as a result, which the model sees and can act on, unlike an error of the protocol. */
export function toToolError(error: ServiceError, requestId: string): CallToolResult {
  const json = {
    code: codeName(error.code).toLowerCase(),
    reason: ErrorReason[error.reason],
    message: error.message,
    field: error.field || undefined,
    retry_after_ms: error.retryDelayMs,
    request_id: requestId,
  };
  return { ...toToolResult(json), isError: true };
}
