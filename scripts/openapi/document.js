// The routes of src/server/rest/rest-routes.ts. A test holds the two together.
import { commentOf } from "./comments.js";
import { describeError, errorReferences, errorResponses, jsonContent } from "./errors.js";
import { describeIngestSchemas, ingestPaths } from "./ingest.js";
import { describeAll, describeReply, describeRequest } from "./schemas.js";

const MIRRORED_METHODS = ["retain", "recall", "reflect", "forget", "feedback"];

const PRINCIPAL_HEADER = {
  name: "X-Astrocyte-Principal",
  in: "header",
  description: "The principal that the caller acts for. The call may do only what both may.",
  schema: { type: "string" },
};

const SECURITY_SCHEMES = {
  apiKey: { type: "apiKey", in: "header", name: "X-Api-Key" },
  bearer: { type: "http", scheme: "bearer", description: "A JWT or an API key." },
  adminToken: { type: "apiKey", in: "header", name: "X-Admin-Token" },
};

function describePath(name, description, request, reply) {
  const post = {
    operationId: name,
    description,
    parameters: [{ $ref: "#/components/parameters/Principal" }],
    requestBody: { required: true, content: jsonContent(request) },
    responses: {
      200: { description: "Success.", content: jsonContent(reply) },
      ...errorReferences,
    },
  };
  return [`/v1/${name}`, { post }];
}

function describeHistory({ input, output }) {
  const request = describeRequest(input, ["bank_id", "as_of"]);
  const { banks: _, ...properties } = request.properties;
  const bankId = { description: "The bank that is searched.", type: "string" };
  return {
    HistoryRequest: { ...request, properties: { ...properties, bank_id: bankId } },
    HistoryResponse: describeReply(output, {
      as_of: { description: "The instant asked for, in UTC.", type: "string", format: "date-time" },
      bank_id: bankId,
    }),
  };
}

/** The OpenAPI document, from protos that were compiled with their comments. */
export function describeApi(registry) {
  const service = registry.getService("astrocyte.v1.MemoryService");
  const methods = MIRRORED_METHODS.map((name) => service.method[name]);
  const paths = methods.map((method) =>
    describePath(method.localName, commentOf(method), method.input.name, method.output.name),
  );
  const history = "Recalls from one bank as it stood at `as_of`.";
  paths.push(describePath("history", history, "HistoryRequest", "HistoryResponse"));
  const requests = methods.map(({ input }) => input);
  const replies = methods.map(({ output }) => output);
  // The sentence on status details is true of the RPCs alone.
  const description = commentOf(service).replace(/Errors carry an `ErrorDetail`\. /, "");
  const error = describeError(registry.getEnum("astrocyte.v1.ErrorReason"));
  return {
    openapi: "3.1.0",
    info: {
      title: "Astrocyte",
      version: "v1",
      description,
      license: { name: "Apache-2.0", identifier: "Apache-2.0" },
    },
    // The empty requirement is for a server with no authentication, or with client certificates.
    security: [...Object.keys(SECURITY_SCHEMES).map((name) => ({ [name]: [] })), {}],
    paths: { ...Object.fromEntries(paths), ...ingestPaths },
    components: {
      securitySchemes: SECURITY_SCHEMES,
      parameters: { Principal: PRINCIPAL_HEADER },
      responses: errorResponses,
      schemas: {
        ...describeAll(requests, describeRequest),
        ...describeAll(replies, describeReply),
        ...describeHistory(service.method.recall),
        ...describeIngestSchemas(error),
        Error: error,
      },
    },
  };
}
