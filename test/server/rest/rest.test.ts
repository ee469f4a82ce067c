import { gzipSync } from "node:zlib";
import { Validator } from "@seriousme/openapi-schema-validator";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { LIMITS } from "../../../src/memory/limits.js";
import { eventually } from "../../support/eventually.js";
import { clientsAs } from "../../support/principals.js";
import { startTestService, type TestService } from "../../support/service.js";
import { callRest, DOCUMENT, faultsOf } from "./rest-client.js";

let service: TestService;
let time = Date.parse("2024-05-01T12:00:00Z");

const call = (name: string, body: unknown, headers = {}) =>
  callRest(service.url, name, body, headers);

const QUESTION = { bank_id: "people", query: "Where does Ada live?" };

beforeAll(async () => {
  const banks = {
    strict: { barriers: { pii: { mode: "regex", action: "reject" } } },
    masked: { barriers: { pii: { mode: "regex", action: "redact" } } },
    slow: { homeostasis: { rate_limits: { recall_per_minute: 1 } } },
  };
  service = await startTestService({ now: () => time, config: { banks } });
  await call("retain", {
    bank_id: "people",
    content: "Ada lives in Ghent.",
    metadata: { n: null },
  });
  time = Date.parse("2024-06-01T12:00:00Z");
  await call("retain", { bank_id: "people", content: "Ada lives near the river now." });
});

afterAll(() => service.close());

describe("the calls", () => {
  test("retain takes nulls, and shows empty and false values and the gateway's fields", async () => {
    const request = { bank_id: "notes", content: "Tea at four.", metadata: null, tags: null };
    expect(faultsOf(request, DOCUMENT.paths["/v1/retain"].post.requestBody)).toEqual([]);
    expect((await call("retain", request)).body).toMatchObject({
      stored: true,
      deduplicated: false,
      degraded: [],
      error: null,
      curated: false,
    });
    const again = await call("retain", request);
    expect(again.body).toMatchObject({ stored: false, deduplicated: true });
  });

  test("recall writes times as the gateway does, and absent ones as null", async () => {
    const { body } = await call("recall", { ...QUESTION, banks: null, max_tokens: null });
    expect(body).toMatchObject({ total_available: 2, truncated: false, trace: null });
    expect(body.hits.find(({ text }) => text.includes("Ghent"))).toMatchObject({
      metadata: { n: null },
      tags: [],
      occurred_at: null,
      retained_at: "2024-05-01T12:00:00+00:00",
    });
    const explained = await call("recall", { ...QUESTION, explain: true });
    expect(explained.body.hits[0].explanation.signals).not.toEqual([]);
  });

  test.each([
    [0, 1],
    [-5, 1],
    ["1", 1],
    [1e12, 2],
  ])("max_results of %j is clamped, and gives %i", async (max_results, count) => {
    expect((await call("recall", { ...QUESTION, max_results })).body.hits).toHaveLength(count);
  });

  test("banks wins over bank_id", async () => {
    const { body } = await call("recall", { ...QUESTION, bank_id: "none", banks: ["people"] });
    expect(body.hits).toHaveLength(2);
  });

  test.each([
    "2024-05-15T02:00:00+02:00",
    "2024-05-15T00:00:00.000000",
    "2024-05-15 00:00",
    "2024-05-15",
    1715731200,
    1715731200000,
  ])("history as of %j shows what was known then", async (as_of) => {
    expect((await call("history", { ...QUESTION, as_of })).body).toMatchObject({
      hits: [{ text: "Ada lives in Ghent." }],
      as_of: "2024-05-15T00:00:00+00:00",
      bank_id: "people",
    });
  });

  test("reflect answers, and feedback takes its recall", async () => {
    const { body } = await call("reflect", { ...QUESTION, include_sources: true });
    expect(body.answer).toContain("Ada lives");
    const verdict = { recall_id: body.recall_id, helpful_ids: [body.sources[0].memory_id] };
    const feedback = await call("feedback", { bank_id: "people", ...verdict });
    expect(feedback.body).toEqual({ strengthened: 1, weakened: 0 });
  });

  test("forget erases, and a late retry is a conflict", async () => {
    const item = { bank_id: "bin", content: "Old news.", tags: ["old"], idempotency_key: "k" };
    await call("retain", item);
    const { body } = await call("forget", { bank_id: "bin", tags: ["old"], scope: null });
    expect(body).toEqual({ deleted_count: 1, archived_count: 0, degraded: [] });
    expect((await call("retain", item)).status).toBe(409);
  });

  test("a compressed or UTF-16 body is read, under any content type", async () => {
    const text = JSON.stringify(QUESTION);
    const packed = await call("recall", gzipSync(text), { "content-encoding": "gzip" });
    const wide = await call("recall", Buffer.from(`\ufeff${text}`, "utf16le"), {
      "content-type": "application/x-www-form-urlencoded",
    });
    expect([packed.body.hits.length, wide.body.hits.length]).toEqual([2, 2]);
  });

  test("a call is logged with its path and status", async () => {
    await call("recall", {}, { "x-request-id": "logged" });
    await eventually(() => service.logs.join()).toContain("logged POST /v1/recall 400");
  });
});

describe("errors", () => {
  const deep = JSON.parse(`${'{"a":'.repeat(40)}1${"}".repeat(40)}`);

  test.each([
    ["retain", { bank_id: "b" }, "content"],
    ["retain", { bank_id: "no spaces", content: "x" }, "bank_id"],
    ["retain", { bank_id: "b", content: "x", tags: "one" }, "tags"],
    ["retain", { bank_id: "b", content: "x", metadata: deep }, "metadata"],
    ["recall", { ...QUESTION, max_results: 1.5 }, "max_results"],
    ["forget", { bank_id: "people", tags: ["a"], memory_id: "x" }, "Did you mean memory_ids"],
    ["history", QUESTION, "as_of"],
    ["history", { ...QUESTION, as_of: "2024-02-30" }, "as_of"],
    ["history", { ...QUESTION, as_of: 1e300 }, "as_of"],
    ["history", { ...QUESTION, as_of: "2024-02-03", banks: ["a"] }, "banks"],
    ["recall", "{", "not valid JSON"],
    ["recall", "[]", "must be a JSON object"],
    ["recall", "", "is empty"],
  ])("bad input to %s is 400, and names the cause (%#)", async (name, body, cause) => {
    expect(await call(name, body, { "x-request-id": "mine" })).toMatchObject({
      status: 400,
      body: {
        code: "invalid_argument",
        detail: expect.stringContaining(cause),
        request_id: "mine",
      },
    });
  });

  test("a body past the limit is 413, compressed or not", async () => {
    const body = Buffer.alloc(LIMITS.requestBytes + 1, " ");
    expect((await call("retain", body)).status).toBe(413);
    expect((await call("retain", gzipSync(body), { "content-encoding": "gzip" })).status).toBe(413);
  });

  test("barriers refuse with 422, or redact", async () => {
    const content = "Write to ada@example.org about the boat.";
    const refused = await call("retain", { bank_id: "strict", content });
    expect(refused).toMatchObject({ status: 422, body: { pii_types: ["email"] } });
    expect(JSON.stringify(refused.body)).not.toContain("ada@");
    await call("retain", { bank_id: "masked", content });
    const { body } = await call("recall", { bank_id: "masked", query: "boat" });
    expect(body.hits[0].text).toBe("Write to [EMAIL_REDACTED] about the boat.");
  });

  test("a bank's rate gives 429 with the delay", async () => {
    await call("retain", { bank_id: "slow", content: "Ada is patient." });
    await call("recall", { ...QUESTION, bank_id: "slow" });
    const { status, headers, body } = await call("recall", { ...QUESTION, bank_id: "slow" });
    expect([status, headers.get("retry-after"), body.retry_after_seconds]).toEqual([429, "60", 60]);
  });

  test("a legal hold is 409, and an unknown recall 404", async () => {
    await call("retain", { bank_id: "held", content: "Keep this." });
    const { admin } = clientsAs(service.url, undefined);
    await admin.setHold({ bankId: "held", holdId: "case", reason: "A dispute" });
    expect((await call("forget", { bank_id: "held", scope: "all" })).status).toBe(409);
    const feedback = { bank_id: "held", recall_id: "none", helpful_ids: ["x"] };
    expect((await call("feedback", feedback)).status).toBe(404);
  });

  test.each([
    ["POST", "/v1/nothing", {}, 404],
    ["GET", "/v1", {}, 404],
    ["GET", "/v1/recall", {}, 405],
    ["POST", "/v1/recall", { origin: "https://elsewhere.example" }, 403],
    ["POST", "/v1/nothing", { origin: "https://elsewhere.example" }, 403],
  ])("%s %s with %j has the same shape, with %i", async (method, path, headers, status) => {
    const response = await fetch(service.url + path, { method, headers });
    const body = await response.json();
    expect(response.status).toBe(status);
    expect(response.headers.get("allow")).toBe(status === 405 ? "POST" : null);
    expect(faultsOf(body, DOCUMENT.components.responses.OtherError)).toEqual([]);
    expect(body.request_id).toBe(response.headers.get("x-request-id"));
  });
});

test("the OpenAPI document is served, is valid 3.1, and has the protos' comments", async () => {
  const served = await (await fetch(`${service.url}/openapi.json`)).json();
  expect(served).toEqual(DOCUMENT);
  const validator = new Validator();
  expect(await validator.validate(served)).toEqual({ valid: true });
  expect(validator.version).toBe("3.1");
  expect(DOCUMENT.components.schemas.RetainRequest).toMatchObject({
    required: ["bank_id", "content"],
    properties: { content: { description: "Required. The text to remember." } },
  });
});
