import type { z } from "zod";
import { StartupError } from "../errors/startup-error.js";
import { formatKeyPath, type KeyPath } from "./key-path.js";
import { nearestName } from "./nearest-name.js";
import { coerce, keysOf, type Shape, shapeAt, shapeOf } from "./shape.js";

/** Names the file, variable or flag that a setting came from. */
export type SourceOf = (path: KeyPath) => string | undefined;

interface Problem {
  readonly path: KeyPath;
  /** Continues a sentence that starts with the key. It never holds the value, which may be secret. */
  readonly text: string;
}

const TYPE_NAMES: Record<string, string> = {
  string: "text (put it in quotes)",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "a mapping of keys to values",
  record: "a mapping of keys to values",
};

function wordIssue(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case "invalid_type":
      return issue.input === undefined
        ? "is required"
        : `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
    case "invalid_value":
      return `must be ${issue.values.map(String).join(" or ")}`;
    case "invalid_format":
      return issue.format === "url" ? "must be a URL" : undefined;
    case "too_small":
      if (issue.origin === "number") {
        return `must be ${issue.inclusive ? "at least" : "above"} ${issue.minimum}`;
      }
      return issue.minimum === 1 ? "must not be empty" : undefined;
    case "too_big":
      return issue.origin === "number"
        ? `must be ${issue.inclusive ? "at most" : "below"} ${issue.maximum}`
        : undefined;
    default:
      return undefined;
  }
}

function adviseOnKey(key: string, section: Shape | undefined): string {
  const keys = keysOf(section);
  const nested = keys.flatMap((parent) =>
    keysOf(shapeAt(section, [parent])).includes(key) ? [`${parent}.${key}`] : [],
  );
  const suggestion = nested[0] ?? nearestName(key, keys);
  if (suggestion !== undefined) {
    return `Did you mean ${suggestion}?`;
  }
  return keys.length === 0 ? "This section takes none." : `The keys here are ${keys.join(", ")}.`;
}

function toProblems(issue: z.core.$ZodIssue, shape: Shape): Problem[] {
  if (issue.code !== "unrecognized_keys") {
    // Zod's own wording, and some schemas', is a sentence in itself.
    const isSentence = /^[A-Z]/.test(issue.message);
    return [{ path: issue.path, text: `${isSentence ? "is not valid: " : ""}${issue.message}` }];
  }
  return issue.keys.map((key) => ({
    path: [...issue.path, key],
    text: `is not a known key. ${adviseOnKey(key, shapeAt(shape, issue.path))}`,
  }));
}

/** Takes the places in lists out of a path such as `sinks[0].config`. */
function splitKeyPath(keyPath: string): KeyPath {
  const parts = keyPath.split(/\[(\d+)\]\.?/);
  return parts.map((part, index) => (index % 2 ? Number(part) : part)).filter((key) => key !== "");
}

/**
 * Validates the section of the configuration at `keyPath`, which is empty for the whole. Text is
 * read as a number or boolean where the schema expects one. A `StartupError` has a line for each
 * key at fault.
 */
export function parseSection<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  keyPath: string,
  sourceOf?: SourceOf,
): z.output<Schema> {
  const shape = shapeOf(schema);
  const result = schema.safeParse(coerce(value ?? {}, shape), { error: wordIssue });
  if (result.success) {
    return result.data;
  }
  const problems = result.error.issues.flatMap((issue) => toProblems(issue, shape));
  const lines = problems.map(({ path, text }) => {
    const fullPath = [...splitKeyPath(keyPath), ...path];
    const source = sourceOf?.(fullPath);
    return `${source === undefined ? "" : `${source}: `}${formatKeyPath(fullPath)} ${text}`;
  });
  throw new StartupError(lines.join("\n"));
}
