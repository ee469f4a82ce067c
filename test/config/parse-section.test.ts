import { expect, test } from "vitest";
import { z } from "zod";
import { parseSection } from "../../src/config/parse-section.js";

const schema = z
  .strictObject({
    api_key: z.string().optional(),
    retries: z.int().min(0).default(2),
    verify: z.boolean().optional(),
    size: z.union([z.literal("auto"), z.number()]).optional(),
    weights: z.record(z.string(), z.number()).optional(),
    hosts: z.array(z.strictObject({ port: z.int() })).optional(),
  })
  .transform((options) => options);

test.each([
  [{ api_key: "12345" }, { api_key: "12345" }],
  [{ api_key: "true" }, { api_key: "true" }],
  [{ retries: "5\n" }, { retries: 5 }],
  [{ retries: null }, { retries: 2 }],
  [{ verify: "FALSE" }, { verify: false }],
  [{ verify: "1" }, { verify: true }],
  [{ size: "1e3" }, { size: 1000 }],
  [{ size: "auto" }, { size: "auto" }],
  [{ weights: { a: "0.5" } }, { weights: { a: 0.5 } }],
  [{ hosts: [{ port: "1" }] }, { hosts: [{ port: 1 }] }],
  [{ hosts: '[{"port":1}]' }, { hosts: [{ port: 1 }] }],
  [undefined, { retries: 2 }],
])("reads %j as the schema expects", (value, expected) => {
  expect(parseSection(schema, value, "store")).toMatchObject(expected);
});

test.each([
  [{ retries: "" }, "store.retries must be a number"],
  [{ retries: "0x10" }, "store.retries must be a number"],
  [{ retries: "1.5" }, "store.retries must be a whole number"],
  [{ retries: -1 }, "store.retries must be at least 0"],
  [{ verify: "maybe" }, "store.verify must be true or false"],
  [{ api_key: 12345 }, "store.api_key must be text (put it in quotes)"],
  [{ apikey: null }, "store.apikey is not a known key. Did you mean api_key?"],
  [{ hosts: [{}] }, "store.hosts[0].port is required"],
  [{ size: "big", verify: 2 }, /store.verify must be .*\nstore.size is not valid/],
])("refuses %j by its key", (value, message) => {
  expect(() => parseSection(schema, value, "store")).toThrow(message);
});
