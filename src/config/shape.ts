import { z } from "zod";
import { isMapping, type KeyPath, type Mapping } from "./key-path.js";

/** What a schema expects, as JSON Schema, which hides Zod's wrappers, defaults and transforms. */
export type Shape = z.core.JSONSchema.JSONSchema;

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const TRUE_WORDS = ["true", "yes", "on", "1"];
const FALSE_WORDS = ["false", "no", "off", "0"];

/** The shape of the input that a schema takes. */
export function shapeOf(schema: z.ZodType): Shape {
  return z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });
}

function alternativesOf(shape: Shape): Shape[] {
  return (shape.anyOf ?? shape.oneOf)?.flatMap(alternativesOf) ?? [shape];
}

/** The keys that a shape names. A record names none. */
export function keysOf(shape: Shape | undefined): string[] {
  return alternativesOf(shape ?? {}).flatMap(({ properties }) => Object.keys(properties ?? {}));
}

function childOf(shape: Shape, key: PropertyKey): Shape | undefined {
  for (const { items, properties = {}, additionalProperties } of alternativesOf(shape)) {
    const named = Object.hasOwn(properties, key) ? properties[String(key)] : additionalProperties;
    const child = typeof key === "number" ? items : named;
    if (typeof child === "object" && !Array.isArray(child)) {
      return child;
    }
  }
  return undefined;
}

/** The shape at a path: undefined where there is no such key, and empty where anything goes. */
export function shapeAt(shape: Shape | undefined, path: KeyPath): Shape | undefined {
  const [key, ...rest] = path;
  if (shape === undefined || key === undefined || Object.keys(shape).length === 0) {
    return shape;
  }
  return shapeAt(childOf(shape, key), rest);
}

function parseCollection(text: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === "object" && value !== null ? value : text;
  } catch {
    return text;
  }
}

function coerceText(text: string, shape: Shape): unknown {
  const alternatives = alternativesOf(shape);
  const takes = (...types: string[]): boolean =>
    alternatives.flatMap(({ type }) => type ?? []).some((type) => types.includes(type));
  const takesAnyText = alternatives.some(
    (option) => option.type === "string" && option.enum === undefined && option.const === undefined,
  );
  if (takesAnyText) {
    return text;
  }
  const word = text.trim().toLowerCase();
  if (takes("number", "integer") && DECIMAL.test(word)) {
    return Number(word);
  }
  if (takes("boolean") && (TRUE_WORDS.includes(word) || FALSE_WORDS.includes(word))) {
    return TRUE_WORDS.includes(word);
  }
  return takes("object", "array") ? parseCollection(text) : text;
}

/**
 * Turns text into the number, boolean or JSON collection that the shape expects, since variables
 * can hold only text, and drops known keys that have no value. What does not fit is left as it is.
 */
export function coerce(input: unknown, shape: Shape | undefined): unknown {
  if (shape === undefined) {
    return input;
  }
  const value = typeof input === "string" ? coerceText(input, shape) : input;
  if (Array.isArray(value)) {
    return value.map((item, index) => coerce(item, childOf(shape, index)));
  }
  return isMapping(value) ? coerceMapping(value, shape) : value;
}

/** `coerce` for a value that is known to be a mapping. */
export function coerceMapping(mapping: Mapping, shape: Shape): Mapping {
  const knownKeys = keysOf(shape);
  // A blank address stays, to be refused: unset, it could select a vendor that nobody meant.
  const isUnset = (key: string, child: unknown): boolean =>
    child === null && knownKeys.includes(key) && childOf(shape, key)?.format !== "uri";
  const entries = Object.entries(mapping)
    .filter(([key, child]) => !isUnset(key, child))
    .map(([key, child]) => [key, coerce(child, childOf(shape, key))]);
  return Object.fromEntries(entries);
}
