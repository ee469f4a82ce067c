import type { JsonObject, JsonValue } from "@bufbuild/protobuf";
import { type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { CommandError } from "../command-error.js";
import { quoted } from "../output/wording.js";
import { placeIn, type Source } from "./source.js";

/** A JSON value that knows where it was written, as `notes.json:3`. */
export type JsonNode = { readonly place: string } & (
  | { readonly type: "object"; readonly fields: ReadonlyMap<string, JsonNode> }
  | { readonly type: "array"; readonly items: readonly JsonNode[] }
  | { readonly type: "scalar"; readonly value: string | number | boolean | null }
);

/** Far past what the server accepts in metadata, and far short of the call stack's depth. */
const MAX_DEPTH = 64;

/** Whether a value is an object, and not an array or null. */
export function isJsonObject(value: JsonValue): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Removes a Markdown fence around the whole text, as chat models write it. Lines keep their numbers. */
export function withoutFence(source: Source): Source {
  const text = source.text.trimEnd();
  const opening = /^(\s*)```\w* *(?=\n)/.exec(text);
  if (opening === null || !text.endsWith("\n```")) {
    return source;
  }
  return { ...source, text: opening[1] + text.slice(opening[0].length, -"```".length) };
}

/** Finds the places of offsets that never decrease, in one pass over the text. */
function createLocator(source: Source, firstLine: number): (offset: number) => string {
  let line = firstLine;
  let place = placeIn(source, line);
  let lineEnd = source.text.indexOf("\n");
  return (offset) => {
    while (lineEnd !== -1 && lineEnd < offset) {
      line++;
      place = placeIn(source, line);
      lineEnd = source.text.indexOf("\n", lineEnd + 1);
    }
    return place;
  };
}

/** A number that a double would change, such as a 64-bit id, is kept as the string written. */
function readNumber(written: string): number | string {
  const value = Number(written);
  const isExact = /^-?\d+$/.test(written) ? Number.isSafeInteger(value) : Number.isFinite(value);
  return isExact ? value : written;
}

function parseSyntax(text: string, locate: (offset: number) => string): Node {
  const errors: ParseError[] = [];
  let root: Node | undefined;
  try {
    root = parseTree(text, errors, { allowTrailingComma: true });
  } catch (error) {
    throw error instanceof RangeError
      ? new CommandError(`${locate(0)}: the JSON is nested too deeply`)
      : error;
  }
  const [first] = errors;
  if (first === undefined && root !== undefined) {
    return root;
  }
  const offset = first?.offset ?? 0;
  const code = first === undefined ? "ValueExpected" : printParseErrorCode(first.error);
  const problem = code.replace(/\B[A-Z]/g, " $&").toLowerCase();
  const rest = text.slice(offset).split("\n", 1)[0] ?? "";
  const where = rest === "" ? "at the end" : `at ${quoted(rest)}`;
  throw new CommandError(`${locate(offset)}: not valid JSON: ${problem} ${where}`);
}

/** Parses one JSON value. Comments and trailing commas are allowed; a repeated key is not. */
export function parseJson(source: Source, firstLine = 1): JsonNode {
  const locate = createLocator(source, firstLine);

  const readFields = (properties: readonly Node[], depth: number): Map<string, JsonNode> => {
    const fields = new Map<string, JsonNode>();
    for (const property of properties) {
      const [key, value] = property.children ?? [];
      if (fields.has(key?.value)) {
        const place = locate(property.offset);
        throw new CommandError(`${place}: the key ${quoted(key?.value)} appears twice; keep one`);
      }
      if (key !== undefined && value !== undefined) {
        fields.set(key.value, read(value, depth + 1));
      }
    }
    return fields;
  };

  const read = (node: Node, depth: number): JsonNode => {
    const place = locate(node.offset);
    if (depth > MAX_DEPTH) {
      throw new CommandError(`${place}: the JSON is nested too deeply`);
    }
    const children = node.children ?? [];
    if (node.type === "object") {
      return { place, type: "object", fields: readFields(children, depth) };
    }
    if (node.type === "array") {
      return { place, type: "array", items: children.map((child) => read(child, depth + 1)) };
    }
    const written = source.text.slice(node.offset, node.offset + node.length);
    const value = node.type === "number" ? readNumber(written) : node.value;
    return { place, type: "scalar", value };
  };

  return read(parseSyntax(source.text, locate), 0);
}

/** The plain value of a node. */
export function toJsonValue(node: JsonNode): JsonValue {
  if (node.type === "object") {
    return Object.fromEntries([...node.fields].map(([key, value]) => [key, toJsonValue(value)]));
  }
  return node.type === "array" ? node.items.map(toJsonValue) : node.value;
}
