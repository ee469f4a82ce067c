// The routes of src/ingest. A test holds the two together.
import { errorResponses, jsonContent } from "./errors.js";

const text = (description) => ({ description, type: "string" });
const optionalText = (description) => ({ description, type: ["string", "null"] });
const flag = (description) => ({ description, type: "boolean" });
const count = (description) => ({ description, type: "integer" });

function describeReply(description, properties) {
  return { description, type: "object", required: Object.keys(properties), properties };
}

const PAYLOAD = {
  description: "One memory. Other fields are not read.",
  type: "object",
  anyOf: [{ required: ["content"] }, { required: ["text"] }],
  properties: {
    content: text("The text to remember."),
    text: text("Read if `content` is missing."),
    content_type: text("As in a retain."),
    metadata: { type: "object", additionalProperties: true },
    principal: text("Fills the source's `target_bank_template`, and confers nothing."),
  },
};

const RECEIPT = describeReply("What became of a delivery.", {
  ok: flag("False in an error."),
  error: optionalText("An error's message."),
  stored: flag("Whether this delivery made a memory."),
  memory_id: optionalText("The memory that it made or repeats."),
  deduplicated: flag("Whether it is a replay or a duplicate."),
  retain_error: optionalText("Set if it was stored before, and has been forgotten."),
});

const SOURCE = describeReply("A source, as one replica knows it.", {
  id: text("Its key under `sources`."),
  type: text("`webhook`, `poll` or `stream`."),
  driver: optionalText("`github` or `redis`."),
  principal: text("Who it acts as."),
  target_bank: optionalText("The bank that it writes to."),
  target_bank_template: optionalText("Or the template of that bank's id."),
  healthy: flag("False while it waits for something to mend."),
  message: text("Its state, for people."),
  cause: optionalText("Why it is unhealthy."),
  stored: count("Messages stored since the process started."),
  repeated: count("Messages that it had already."),
  refused: count("Messages refused for their own faults."),
});

export function describeIngestSchemas(error) {
  return {
    WebhookPayload: PAYLOAD,
    WebhookReceipt: RECEIPT,
    WebhookError: {
      ...error,
      properties: { ...error.properties, ...RECEIPT.properties },
    },
    SourceList: describeReply("The configured sources.", {
      sources: { type: "array", items: SOURCE },
    }),
  };
}

const failureOfDelivery = (description) => ({ description, content: jsonContent("WebhookError") });

const WEBHOOK = {
  operationId: "ingestWebhook",
  description:
    "Stores a delivery to a webhook source. Its signature takes the place of credentials.",
  security: [],
  parameters: [
    { name: "source_id", in: "path", required: true, schema: { type: "string" } },
    {
      name: "X-Astrocyte-Signature",
      in: "header",
      description:
        "The hexadecimal HMAC-SHA256 of the body. A source may name another header, have a timestamp signed too, or ask for no signature.",
      schema: { type: "string" },
    },
  ],
  requestBody: { required: true, content: jsonContent("WebhookPayload") },
  responses: {
    200: { description: "Success.", content: jsonContent("WebhookReceipt") },
    400: failureOfDelivery(errorResponses.InvalidRequest.description),
    401: failureOfDelivery("The signature is missing, wrong or stale."),
    404: failureOfDelivery("No webhook source has this id."),
    default: failureOfDelivery("Any other failure. Send again after 429 or 5xx."),
  },
};

const SOURCES = {
  operationId: "listSources",
  description: "Lists the ingest sources, for an admin of the whole service.",
  responses: {
    200: { description: "Success.", content: jsonContent("SourceList") },
    401: { $ref: "#/components/responses/Unauthenticated" },
    403: { $ref: "#/components/responses/PermissionDenied" },
    default: { $ref: "#/components/responses/OtherError" },
  },
};

export const ingestPaths = {
  "/v1/ingest/webhook/{source_id}": { post: WEBHOOK },
  "/v1/admin/sources": { get: SOURCES },
};
