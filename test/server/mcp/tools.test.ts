import { afterAll, expect, test } from "vitest";
import { parseConfig } from "../../../src/config/schema.js";
import { startTestService } from "../../support/service.js";
import { connectHttp } from "./mcp-client.js";

const mcp = { default_bank_id: "notes", expose_forget: true, max_results_limit: 2 };
const service = await startTestService({ config: { mcp } });
afterAll(() => service.close());

test("a memory is retained, recalled, reflected on, rated and forgotten in the default bank", async () => {
  const { call, errors } = await connectHttp(service.url);
  const content = "Ada moved to Ghent in May.";
  const query = "Where does Ada live?";
  const { memory_id } = await call("retain", { content, occurred_at: "2021-06-10" });
  expect(await call("retain", { content, occurred_at: "2021-06-10" })).toEqual({
    stored: false,
    deduplicated: true,
    memory_id,
  });
  const { hits, recall_id } = await call("recall", { query });
  expect(hits).toEqual([
    {
      memory_id,
      bank_id: "notes",
      text: content,
      score: expect.any(Number),
      occurred_at: "2021-06-10T00:00:00Z",
      dates: [expect.objectContaining({ first_day: "2021-05-01" })],
    },
  ]);
  expect(await call("reflect", { query })).toMatchObject({
    answer: expect.stringContaining("Ghent"),
    sources: [{ memory_id, citation: 1 }],
  });
  expect(await call("reflect", { query, include_sources: "false" })).not.toHaveProperty("sources");
  expect(await call("feedback", { recall_id, helpful_ids: [memory_id] })).toEqual({
    strengthened: 1,
    weakened: 0,
  });
  expect(await call("forget", { memory_ids: [memory_id] })).toEqual({ deleted_count: 1 });
  expect(await call("recall", { query })).toMatchObject({ hits: [] });
  expect(errors).toEqual([]);
});

test("arguments that a client sent as strings are read as their types", async () => {
  const { call } = await connectHttp(service.url);
  const given = { bank_id: "strings", content: '["kept as text"]', occurred_at: "" };
  await call("retain", { ...given, tags: '["garden"]', metadata: '{"bed": 4}' });
  const search = { banks: '["strings"]', bank_id: null, tags: "garden", max_results: "1" };
  expect(await call("recall", { ...search, query: "kept as text" })).toMatchObject({
    hits: [{ text: '["kept as text"]', tags: ["garden"], metadata: { bed: 4 } }],
  });
});

test("max_results_limit caps a recall, which says that it left some out", async () => {
  const { call } = await connectHttp(service.url);
  for (const content of ["The kiln is blue", "The kiln fires on Mondays", "Bo owns the kiln"]) {
    await call("retain", { bank_id: "kilns", content });
  }
  for (const max_results of [undefined, 500]) {
    const { hits, truncated } = await call("recall", {
      bank_id: "kilns",
      query: "kiln",
      max_results,
    });
    expect([hits.length, truncated]).toEqual([2, true]);
  }
});

test.each([
  ["retain", {}, "content"],
  ["retain", { content: "a\u0000b" }, "content"],
  ["retain", { content: "x", tags: '["open' }, "tags"],
  ["retain", { content: "x", occurred_at: "2021-02-30" }, "occurred_at"],
  ["recall", { query: "x", max_results: -1 }, "max_results"],
  ["recall", { query: "x", bank: "notes" }, "bank"],
  ["forget", { tags: "[]" }, "memory_ids"],
  ["forget", { scope: "all" }, "scope"],
])("%s with %j is a tool error that names %s", async (name, given, field) => {
  const { call } = await connectHttp(service.url);
  expect(await call(name, given)).toMatchObject({
    isError: true,
    code: "invalid_argument",
    field,
    message: expect.stringContaining(field),
  });
});

test("only forget is marked destructive, and only the searches read-only", async () => {
  const { client } = await connectHttp(service.url);
  const { tools } = await client.listTools();
  const marked = (hint: "readOnlyHint" | "destructiveHint") =>
    tools.filter(({ annotations }) => annotations?.[hint]).map(({ name }) => name);
  expect(marked("destructiveHint")).toEqual(["memory_forget"]);
  expect(marked("readOnlyHint")).toEqual(["memory_recall", "memory_reflect"]);
});

test("expose_admin is refused with its reason", () => {
  expect(() => parseConfig({ mcp: { expose_admin: true } })).toThrow(
    /mcp.expose_admin cannot be true: .* AdminService/,
  );
});
