import { readFileSync } from "node:fs";
import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { expect } from "vitest";

export const DOCUMENT = JSON.parse(readFileSync("openapi/openapi.json", "utf8"));

/** The document lets replies grow. Here they may not, so that a field that it lacks is noticed. */
function closeSchemas() {
  const document = structuredClone(DOCUMENT);
  for (const schema of Object.values<object>(document.components.schemas)) {
    Object.assign(schema, { additionalProperties: false });
  }
  return document;
}

const ajv = new Ajv2020({ strict: false, allErrors: true });
addFormats.default(ajv);
ajv.addSchema(closeSchemas(), "api");

/** What is wrong with a value, by the schema of a request body or response of the document. */
export function faultsOf(value: unknown, { content }) {
  ajv.validate(`api${content["application/json"].schema.$ref}`, value);
  return ajv.errors ?? [];
}

/** Posts a call, and holds its reply to what the document lists for that path and status. */
export async function callRest(url: string, name: string, body: unknown, headers = {}) {
  const response = await fetch(`${url}/v1/${name}`, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body: typeof body === "string" || Buffer.isBuffer(body) ? body : JSON.stringify(body),
  });
  const reply = { status: response.status, headers: response.headers, body: await response.json() };
  const listed = DOCUMENT.paths[`/v1/${name}`].post.responses[reply.status];
  expect(listed, `${reply.status} ${JSON.stringify(reply.body)}`).toBeDefined();
  const described = DOCUMENT.components.responses[listed.$ref?.split("/").at(-1)] ?? listed;
  expect(faultsOf(reply.body, described)).toEqual([]);
  for (const header of Object.keys(described.headers ?? {})) {
    expect(response.headers.has(header), header).toBe(true);
  }
  return reply;
}
