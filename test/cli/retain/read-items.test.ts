import { toJson } from "@bufbuild/protobuf";
import { describe, expect, it } from "vitest";
import { RetainItemSchema } from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { applyDefaults } from "../../../src/cli/retain/item-defaults.js";
import { type ReadOptions, readItems } from "../../../src/cli/retain/read-items.js";
import { type PlacedItem, toBatches } from "../../../src/cli/retain/send-items.js";
import { LIMITS } from "../../../src/memory/limits.js";

function read(path: string, text: string, options: Partial<ReadOptions> = {}): PlacedItem[] {
  return readItems({ name: path, path, text }, { onNote: () => undefined, ...options });
}

function contents(items: readonly PlacedItem[]): string[] {
  return items.map(({ item }) => item.content);
}

function asJson(items: readonly PlacedItem[]): unknown[] {
  return items.map(({ item }) => toJson(RetainItemSchema, item, { useProtoFieldName: true }));
}

describe("text", () => {
  it("is one memory, whatever its blank lines and trailing spaces", () => {
    const items = read("a.txt", "\n\nOne. \t\n  Two.\n \n\n\nThree.\n\n");
    expect(asJson(items)).toEqual([{ content: "One.\n  Two.\n\nThree.", source: "a.txt" }]);
  });

  it("splits into lines that know their place", () => {
    const items = read("a.txt", "One.\n\n Two. \n", { split: "lines" });
    expect(contents(items)).toEqual(["One.", "Two."]);
    expect(items[1]?.place).toBe("a.txt:3");
  });

  it("keeps Markdown's fences whole and its headings with their text", () => {
    const code = "```\na\n\n\n# b\n```";
    const items = read("a.md", `# Kiln\n\n\nHot.\n\n${code}\n\nEnd.`, { split: "paragraphs" });
    expect(contents(items)).toEqual(["# Kiln\n\nHot.", code, "End."]);
  });

  it.each(["\n\n", "\n"])("is cut at %j when past the limit, and loses nothing", (border) => {
    const text = Array.from({ length: 900 }, () => "é".repeat(500)).join(border);
    const parts = contents(read("a.txt", text));
    expect(parts).toHaveLength(2);
    expect(parts.every((part) => Buffer.byteLength(part) <= LIMITS.contentBytes)).toBe(true);
    expect(parts.join(border)).toBe(text);
  });

  it("refuses a single line past the limit", () => {
    const text = `One.\n${"x".repeat(LIMITS.contentBytes + 1)}`;
    expect(() => read("a.txt", text)).toThrow(/a\.txt:2: .*break it into lines/);
  });

  it("is not mistaken for JSON when it starts with a bracket", () => {
    expect(contents(read("chat", "[10:32] Ines: Hello"))).toEqual(["[10:32] Ines: Hello"]);
  });
});

describe("JSON", () => {
  it.each([
    ["a.json", '["One.", {"text": "Two."},]'],
    ["a.json", '{"memories": [{"content": "One."}, {"Content": "Two.", "tags": null}]}'],
    ["a.json", '{"content": "One."}\n{"content": "Two."}'],
    ["a.jsonl", '"One."\n \n\ufeff{"content": [{"type": "text", "text": "Two."}]}\n'],
    ["a.jsonl", '[\n  "One.",\n  "Two."\n]'],
    ["a.jsonl", '# exported\n"One."\n// checked\n"Two."'],
    ["a.json", '```json\n["One.", "Two."]\n```\n'],
    ["unnamed", '{"content": "One."}\n\n{"content": "Two."}\n'],
  ])("finds the items in %s: %j", (path, text) => {
    expect(asJson(read(path, text))).toEqual([{ content: "One." }, { content: "Two." }]);
  });

  it("reads fields in either case, and keeps other keys and long integers in metadata", () => {
    const notes: string[] = [];
    const text = `{"text": "One.", "occurredAt": "2021-03-10 23:30-08:00", "session_id": 7,
      "importance": 0, "tags": "kiln", "metadata": {"size": 2.5}, "id": 12345678901234567891}`;
    expect(asJson(read("a.json", text, { onNote: (note) => notes.push(note) }))).toEqual([
      {
        content: "One.",
        occurred_at: "2021-03-11T07:30:00Z",
        time_zone: "-08:00",
        session_id: "7",
        importance: 0,
        tags: ["kiln"],
        metadata: { size: 2.5, id: "12345678901234567891" },
      },
    ]);
    expect(notes).toEqual(['a.json: kept in metadata: "id"']);
  });

  it("names the speaker of a chat turn, and shares the fields beside the list", () => {
    const text = `{"session_id": "s1", "messages": [
      {"role": "user", "content": "Hi"}, {"speaker": "Oda", "text": "Hello", "sessionId": "s2"}]}`;
    expect(asJson(read("a.json", text))).toEqual([
      { content: "user: Hi", session_id: "s1" },
      { content: "Oda: Hello", session_id: "s2" },
    ]);
  });

  it.each([
    ["a.jsonl", '"One."\n\n{"content": "Two."', /^a\.jsonl:3: not valid JSON/],
    ["a.json", '[\n"One."\n"Two."]', /^a\.json:3: not valid JSON: comma expected/],
    ["a.json", '{"text": "A",\n"occurred_at": "01/02/2024"}', /^a\.json:2: occurred_at "01\/02/],
    ["a.json", '[\n{"note": "A"}]', /^a\.json:2: the item has no text/],
    ["a.json", '{"text": "A", "text": "B"}', /"text" appears twice/],
    ["a.json", '{"text": "A", "fact_type": "x", "factType": "y"}', /same field/],
    ["a.json", '{"text": "A", "id": 1, "metadata": {"id": 2}}', /"id" is also in metadata/],
    ["a.json", '{"text": "A", "importance": "0,8"}', /importance must be a number/],
    ["a.json", "[3]", /expected an object or a string/],
    ["unnamed", '{"content": ', /--format text/],
  ])("names the place and the cause in %s: %j", (path, text, message) => {
    expect(() => read(path, text)).toThrow(message);
  });

  it.each([100, 100_000])("refuses nesting %i deep", (depth) => {
    expect(() => read("a.json", "[".repeat(depth) + "]".repeat(depth))).toThrow(/too deeply/);
  });
});

describe("flags", () => {
  const items = read("a.json", '["One.", {"text": "Two.", "tags": ["a"], "fact_type": "own"}]');

  it("fill in what an item leaves out", () => {
    const flags = { tag: ["b"], factType: "given", idempotencyKey: "run" };
    expect(asJson(applyDefaults(items, flags))).toEqual([
      { content: "One.", tags: ["b"], fact_type: "given", idempotency_key: "run:1" },
      { content: "Two.", tags: ["a", "b"], fact_type: "own", idempotency_key: "run:2" },
    ]);
  });

  it("refuse one document id for many memories", () => {
    expect(() => applyDefaults(items, { documentId: "plan" })).toThrow(/would replace/);
  });
});

describe("batches", () => {
  it.each([
    [2500, 10],
    [40, 400_000],
  ])("keep %i items of %i bytes in order and within the limits", (count, bytes) => {
    const lines = Array.from({ length: count }, (_, index) => `${index}`.padEnd(bytes, "x"));
    const batches = toBatches(read("a.txt", lines.join("\n"), { split: "lines" }));
    expect(batches.flat().every((item, index) => item.content === lines[index])).toBe(true);
    expect(batches.flat()).toHaveLength(count);
    for (const batch of batches) {
      expect(batch.length).toBeLessThanOrEqual(LIMITS.batchItems);
      expect(batch.length * bytes).toBeLessThan(LIMITS.requestBytes);
    }
  });
});
