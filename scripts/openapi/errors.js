// The errors of src/server/json/json-errors.ts.
import { referTo } from "./schemas.js";

/** Each status, with the name and description of its response. */
const FAILURES = {
  400: ["InvalidRequest", "The body is malformed, or a field is wrong or past a limit."],
  401: ["Unauthenticated", "Credentials are missing or wrong."],
  403: ["PermissionDenied", "The caller may not do this, or its Origin or Host is foreign."],
  404: ["NotFound", "The recall that feedback names is unknown or has expired."],
  409: ["Conflict", "A legal hold, a paused bank or a forgotten memory stands in the way."],
  413: ["TooLarge", "The body is too large, before or after decompression."],
  422: ["PersonalData", "The bank's policy refuses personal data in the request."],
  429: ["RateLimited", "A rate or quota is used up."],
  501: ["NotConfigured", "The server's configuration or its engine rules this out."],
  503: ["Unavailable", "A store or model is down, or the server is overloaded or stopping."],
  default: ["OtherError", "Any other failure."],
};

const RETRYABLE = ["429", "503"];

const RETRY_AFTER = {
  "Retry-After": { description: "Whole seconds to wait.", schema: { type: "integer", minimum: 1 } },
};

export function jsonContent(schemaName) {
  return { "application/json": { schema: referTo(schemaName) } };
}

/** What an operation lists beside its success. */
export const errorReferences = Object.fromEntries(
  Object.entries(FAILURES).map(([status, [name]]) => [
    status,
    { $ref: `#/components/responses/${name}` },
  ]),
);

export const errorResponses = Object.fromEntries(
  Object.entries(FAILURES).map(([status, [name, description]]) => [
    name,
    {
      description,
      headers: RETRYABLE.includes(status) ? RETRY_AFTER : undefined,
      content: jsonContent("Error"),
    },
  ]),
);

export function describeError(reasons) {
  const text = (description) => ({ description, type: "string" });
  return {
    description: "Why a call failed.",
    type: "object",
    required: ["code", "message", "detail", "request_id"],
    properties: {
      code: text("The gRPC status code, such as `invalid_argument`."),
      message: text("The cause, for people."),
      detail: text("The same as `message`, for clients of the Python gateway."),
      request_id: text("As in the `X-Request-Id` header and the server's log."),
      reason: {
        ...text("The stable cause, for programs. The set may grow."),
        examples: reasons.values.slice(1).map(({ localName }) => localName),
      },
      field: text("The path of the request field at fault, if one is."),
      retry_after_seconds: { description: "How long to wait, where that helps.", type: "number" },
      pii_types: {
        description: "With 422, the kinds of personal data that were refused.",
        type: "array",
        items: { type: "string" },
      },
    },
  };
}
