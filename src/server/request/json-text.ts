import type { JsonValue } from "@bufbuild/protobuf";
import { describeError } from "../../errors/describe-error.js";
import { DecodeError, decodeText } from "../../text/decode.js";
import { printableLine } from "../../text/printable.js";
import { excerpt, MAX_VALUES, malformed, tooManyValues } from "./request-errors.js";

/** The index of the quote that closes the string at `start`, or the end of the text. */
function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end !== -1; end = text.indexOf('"', end + 1)) {
    let backslashes = 0;
    while (text[end - backslashes - 1] === "\\") {
      backslashes++;
    }
    if (backslashes % 2 === 0) {
      return end;
    }
  }
  return text.length;
}

/**
 * Refuses more values than are worth parsing. Returns the first key that an object repeats, of
 * which JSON.parse would silently keep one. Mistakes of syntax are left for JSON.parse to find.
 */
function survey(text: string): { repeatedKey: string | undefined } {
  const openKeys: (Set<string> | undefined)[] = [];
  let repeatedKey: string | undefined;
  let topField = "";
  let stringStart = 0;
  let stringEnd = 0;
  let values = 0;
  for (let index = 0; index < text.length && values <= MAX_VALUES; index++) {
    const character = text[index];
    if (character === '"') {
      stringStart = index + 1;
      stringEnd = endOfString(text, index);
      index = stringEnd;
    } else if (character === "{" || character === "[") {
      openKeys.push(undefined);
      values++;
    } else if (character === "}" || character === "]") {
      openKeys.pop();
    } else if (character === ",") {
      values++;
    } else if (character === ":" && openKeys.length > 0 && stringStart > 0) {
      const key = text.slice(stringStart, stringEnd);
      const keys = openKeys.pop() ?? new Set();
      repeatedKey ??= keys.has(key) ? key : undefined;
      openKeys.push(keys.add(key));
      topField = openKeys.length === 1 ? key : topField;
      stringStart = 0;
    }
  }
  if (values > MAX_VALUES) {
    throw tooManyValues(excerpt(topField));
  }
  return { repeatedKey };
}

function decodeBody(bytes: Uint8Array): string {
  try {
    return decodeText(bytes);
  } catch (error) {
    throw error instanceof DecodeError ? malformed(error.message) : error;
  }
}

function parse(text: string): JsonValue {
  try {
    return JSON.parse(text);
  } catch (error) {
    // The engine quotes no more than a few characters around the mistake.
    const cause = printableLine(describeError(error)).toWellFormed();
    throw malformed(text.trim() === "" ? "is empty" : `is not valid JSON: ${cause}`);
  }
}

/** Parses a JSON body in UTF-8 or UTF-16. Throws a `ServiceError`. */
export function parseJsonBody(bytes: Uint8Array): JsonValue {
  const text = decodeBody(bytes);
  const { repeatedKey } = survey(text);
  const json = parse(text);
  if (repeatedKey !== undefined) {
    throw malformed(`has the key "${excerpt(repeatedKey)}" twice in one object`);
  }
  return json;
}
