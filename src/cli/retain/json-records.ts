import { CommandError } from "../command-error.js";
import { type JsonNode, parseJson, withoutFence } from "../input/json-document.js";
import type { Source } from "../input/source.js";
import { quoted } from "../output/wording.js";
import { type JsonRecord, normalizeKey } from "./json-item.js";

/** Keys under which an object holds a list of items. */
const LIST_KEYS = ["items", "memories", "messages"];
const CONTENT_KEYS = ["content", "text"];
/** The fields of an item whose values are lists or objects. */
const COMPOUND_KEYS = ["tags", "metadata"];

const COMMENT_LINE = /^(#|\/\/)/;
/** A first line that only opens a list or an object starts indented JSON, whatever the file's name. */
const INDENTED_START = /^\s*[[{][ \t]*\n/;

function parseLines(source: Source): JsonNode[] {
  return source.text.split("\n").flatMap((line, index) => {
    // Files that were joined with `cat` have a byte-order mark at each seam, which this removes.
    const text = line.trim();
    return text === "" || COMMENT_LINE.test(text)
      ? []
      : [parseJson({ ...source, text }, index + 1)];
  });
}

/** Whether the first line is a whole JSON value and another starts after it. */
function isOneValuePerLine(text: string): boolean {
  const trimmed = text.trim();
  const lineEnd = trimmed.indexOf("\n");
  if (lineEnd === -1 || trimmed.slice(lineEnd).trimStart().startsWith("/")) {
    return false;
  }
  try {
    JSON.parse(trimmed.slice(0, lineEnd));
    return true;
  } catch {
    return false;
  }
}

function toRecords(
  node: JsonNode,
  inherited: JsonRecord["fields"],
  warn: (message: string) => void,
): JsonRecord[] {
  if (node.type === "array") {
    return node.items.flatMap((item) => toRecords(item, inherited, warn));
  }
  if (node.type === "scalar") {
    if (typeof node.value !== "string") {
      throw new CommandError(`${node.place}: expected an object or a string, not ${node.value}`);
    }
    return [{ place: node.place, fields: new Map([...inherited, ["content", node]]) }];
  }
  const entries = [...node.fields];
  const hasContent = entries.some(([key]) => CONTENT_KEYS.includes(normalizeKey(key)));
  const list = entries.find(
    ([key, value]) => value.type === "array" && LIST_KEYS.includes(normalizeKey(key)),
  );
  if (hasContent || list === undefined) {
    const ownKeys = new Set(entries.map(([key]) => normalizeKey(key)));
    const kept = [...inherited].filter(([key]) => !ownKeys.has(normalizeKey(key)));
    return [{ place: node.place, fields: new Map([...kept, ...entries]) }];
  }
  const shared = new Map(inherited);
  for (const [key, value] of entries.filter((entry) => entry !== list)) {
    if (value.type === "scalar" || COMPOUND_KEYS.includes(normalizeKey(key))) {
      shared.set(key, value);
    } else {
      warn(`${value.place}: ${quoted(key)} is not retained, only ${quoted(list[0])}`);
    }
  }
  return toRecords(list[1], shared, warn);
}

/**
 * Finds the items in JSON or JSON Lines. Plain values beside a list of items, such as a
 * `session_id` beside `messages`, apply to each item that does not set its own.
 */
export function readJsonRecords(
  source: Source,
  format: "json" | "jsonl",
  warn: (message: string) => void,
): JsonRecord[] {
  const bare = withoutFence(source);
  const isLines =
    format === "jsonl" ? !INDENTED_START.test(bare.text) : isOneValuePerLine(bare.text);
  const documents = isLines ? parseLines(bare) : [parseJson(bare)];
  return documents.flatMap((document) => toRecords(document, new Map(), warn));
}
