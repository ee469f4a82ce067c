import type { JsonObject } from "@bufbuild/protobuf";
import { InvalidArgumentError } from "commander";
import { isTimeZone } from "../../text/calendar.js";
import { CommandError } from "../command-error.js";
import { isJsonObject, parseJson, toJsonValue } from "../input/json-document.js";

/** The bank that commands use when none is named. */
export const DEFAULT_BANK = "default";

const MAX_INT32 = 2 ** 31 - 1;
const MAX_PORT = 65_535;
const DECIMAL = /^(\d+(\.\d*)?|\.\d+)$/;

/** Creates a parser of whole numbers from `lowest` to `highest`. */
export function wholeNumberParser(lowest: number, highest: number): (value: string) => number {
  return (value) => {
    if (!/^\d+$/.test(value) || Number(value) < lowest || Number(value) > highest) {
      const range = highest === MAX_INT32 ? `${lowest} up` : `${lowest} to ${highest}`;
      throw new InvalidArgumentError(`Expected a whole number from ${range}.`);
    }
    return Number(value);
  };
}

/** Parses a count. Zero is refused, since the server would read it as "use the default". */
export const parseCount = wholeNumberParser(1, MAX_INT32);

/** Parses a port, where 0 means any free one. */
export const parsePort = wholeNumberParser(0, MAX_PORT);

/** Parses a number that is not negative. */
export function parseDecimal(value: string): number {
  if (!DECIMAL.test(value)) {
    throw new InvalidArgumentError("Expected a number such as 0.5.");
  }
  return Number(value);
}

/** Refuses an empty value, as from an unset shell variable: the server would see no filter. */
export function parseName(value: string): string {
  if (value.trim() === "") {
    throw new InvalidArgumentError("It must not be empty.");
  }
  return value;
}

/** Gathers the values of a repeatable flag. */
export function collectNames(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, parseName(value)];
}

/** Checks a time zone. */
export function parseTimeZone(value: string): string {
  if (!isTimeZone(value)) {
    throw new InvalidArgumentError("Expected a name such as Europe/Paris, or an offset: -08:00.");
  }
  return value;
}

/** Splits `KEY=VALUE` at its first equals sign. */
export function splitPair(value: string, expected: string): [string, string] {
  const separator = value.indexOf("=");
  if (separator < 1) {
    throw new InvalidArgumentError(`Expected ${expected}.`);
  }
  return [value.slice(0, separator), value.slice(separator + 1)];
}

/** Gathers metadata from `KEY=VALUE`, whose value is a string, or from a JSON object. */
export function collectMetadata(value: string, earlier: JsonObject = {}): JsonObject {
  if (!value.trimStart().startsWith("{")) {
    const [key, text] = splitPair(value, "KEY=VALUE or a JSON object");
    return { ...earlier, [key]: text };
  }
  try {
    const parsed = toJsonValue(parseJson({ name: "JSON", text: value }));
    return isJsonObject(parsed) ? { ...earlier, ...parsed } : earlier;
  } catch (error) {
    throw error instanceof CommandError ? new InvalidArgumentError(error.message) : error;
  }
}
