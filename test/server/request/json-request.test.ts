import { type DescMessage, toJson } from "@bufbuild/protobuf";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import {
  BatchRetainRequestSchema as Batch,
  ForgetRequestSchema as Forget,
  RecallRequestSchema as Recall,
  ReflectRequestSchema,
  RetainRequestSchema as Retain,
  UpdateMemoryRequestSchema as Update,
} from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { ServiceError } from "../../../src/errors/service-error.js";
import { readJsonRequest } from "../../../src/server/request/json-request.js";
import { parseJsonBody } from "../../../src/server/request/json-text.js";

const LATE = "2021-03-10T23:30-08:00";

function read(schema: DescMessage, body: string | object): unknown {
  const text = typeof body === "string" ? body : JSON.stringify(body);
  const message = readJsonRequest(schema, parseJsonBody(Buffer.from(text)));
  return toJson(schema, message, { useProtoFieldName: true });
}

function refusalOf(schema: DescMessage, body: string | object): ServiceError | undefined {
  try {
    read(schema, body);
    return undefined;
  } catch (error) {
    if (error instanceof ServiceError) {
      return error;
    }
    throw error;
  }
}

test("takes snake_case and camelCase, numbers in quotes, and null as unset", () => {
  const body = {
    bank_id: "b",
    maxResults: "5",
    tags: null,
    time_range: { start: null },
    bank_weights: { a: 2, b: null },
    metadataFilters: { keptAsIs: null },
  };
  expect(read(Recall, body)).toEqual({
    bank_id: "b",
    max_results: 5,
    time_range: {},
    bank_weights: { a: 2 },
    metadata_filters: { keptAsIs: null },
  });
});

test.each([
  [Retain, { contnet: "x" }, "contnet", "Did you mean content?"],
  [Retain, { zzz: null }, "zzz", "Its fields are bank_id, content"],
  [Retain, '{"__proto__":{}}', "__proto__", "not a field"],
  [Retain, { bank_id: "a", bankId: "b" }, "bank_id", "twice"],
  [Retain, { content: 5 }, "content", "must be a string"],
  [Retain, { content: "a\ud83d" }, "content", "surrogate"],
  [Retain, { tags: "a" }, "tags", "must be an array"],
  [Retain, { tags: ["a", null] }, "tags[1]", "must be a string"],
  [Retain, { metadata: [] }, "metadata", "must be an object"],
  [Retain, '{"importance":1e999}', "importance", "finite"],
  [Batch, { items: [{}, { factType: true }] }, "items[1].fact_type", "must be a string"],
  [Batch, { items: [{ bank_id: "b" }] }, "items[0].bank_id", "not a field of RetainItem"],
  [Recall, { max_results: 1.5 }, "max_results", "whole number"],
  [Recall, { max_results: 2 ** 31 }, "max_results", "32 bits"],
  [Recall, { max_results: "" }, "max_results", "whole number"],
  [Recall, { explain: "yes" }, "explain", "true or false"],
  [Recall, { bank_weights: { a: [] } }, "bank_weights[a]", "number"],
  [Recall, { time_range: { end: 1615419000 } }, "time_range.end", "such as"],
])("names the field at fault (%#)", (schema, body, field, message) => {
  expect(refusalOf(schema, body)).toMatchObject({
    reason: ErrorReason.INVALID_FIELD,
    field,
    message: expect.stringContaining(message),
  });
});

test("refuses a repeated key, and is not misled by text that looks like one", () => {
  expect(refusalOf(Forget, '{"tags":["a"],"tags":["b"]}')?.message).toContain('"tags" twice');
  const body = { content: '\\", "content": "\\', metadata: { content: { content: "content" } } };
  expect(read(Retain, body)).toEqual(body);
});

test.each([
  ["objects", `${'{"a":'.repeat(100_000)}1${"}".repeat(100_000)}`],
  ["arrays", `{"a":${"[".repeat(100_000)}${"]".repeat(100_000)}}`],
])("refuses %s nested 100,000 deep by their field", (_, nested) => {
  expect(refusalOf(Batch, `{"items":[{},{"metadata":${nested}}]}`)).toMatchObject({
    reason: ErrorReason.LIMIT_EXCEEDED,
    field: "items[1].metadata",
  });
});

test("refuses millions of empty values without parsing them", () => {
  expect(refusalOf(Batch, `{"items":[${"{},".repeat(3_000_000)}`)).toMatchObject({
    reason: ErrorReason.LIMIT_EXCEEDED,
    field: "items",
  });
});

test("never echoes a large input", () => {
  const large = "x".repeat(100_000);
  const bodies = [
    large,
    `"${large}"`,
    `{"${large}":1,"${large}":1}`,
    { [large]: 1 },
    { as_of: large },
    { max_results: large },
    { bank_weights: { [large]: large } },
  ];
  for (const body of bodies) {
    expect(refusalOf(Recall, body)?.message.length).toBeLessThan(500);
  }
});

test("any value in any field is read, or refused by that field", () => {
  const field = fc.constantFrom(...ReflectRequestSchema.fields.map(({ name }) => name));
  const property = fc.property(field, fc.jsonValue({ maxDepth: 3 }), (name, value) => {
    expect(refusalOf(ReflectRequestSchema, { [name]: value })?.field ?? name).toContain(name);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

describe("times", () => {
  test.each([
    [Retain, "occurred_at"],
    [Update, "occurred_at"],
    [Recall, "query_reference_date"],
    [ReflectRequestSchema, "query_reference_date"],
  ])("the written offset fills time_zone (%#)", (schema, field) => {
    expect(read(schema, { [field]: LATE, time_zone: null })).toEqual({
      [field]: "2021-03-11T07:30:00Z",
      time_zone: "-08:00",
    });
  });

  test("each item of a batch keeps its own zone", () => {
    const items = [
      { occurredAt: "2021-03-10 23:30:05.25+0530" },
      { occurred_at: LATE, timeZone: "Europe/Paris" },
      { occurred_at: LATE, time_zone: "" },
      { occurred_at: "2020-02-29t00:00z" },
    ];
    expect(read(Batch, { items })).toEqual({
      items: [
        { occurred_at: "2021-03-10T18:00:05.250Z", time_zone: "+05:30" },
        { occurred_at: "2021-03-11T07:30:00Z", time_zone: "Europe/Paris" },
        { occurred_at: "2021-03-11T07:30:00Z", time_zone: "-08:00" },
        { occurred_at: "2020-02-29T00:00:00Z" },
      ],
    });
  });

  test("other times, and an update that asks for UTC, take no zone", () => {
    expect(read(Recall, { as_of: LATE })).not.toHaveProperty("time_zone");
    expect(read(Update, { occurred_at: LATE, time_zone: "" })).toHaveProperty("time_zone", "");
  });

  test.each([
    "2021-02-30T00:00:00Z",
    "2021-02-29T00:00Z",
    "2021-04-31T00:00+01:00",
    "2021-13-01T00:00Z",
    "2021-03-10T24:00Z",
    "2021-03-10T10:60Z",
    "2021-03-10T10:00+25:00",
    "0000-06-01T00:00Z",
    "9999-12-31T23:59-08:00",
    "2021-03-10T23:30",
    "yesterday",
  ])("%s is refused", (time) => {
    expect(refusalOf(Forget, { before_date: time })?.field).toBe("before_date");
  });
});
