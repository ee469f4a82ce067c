import { StartupError } from "../errors/startup-error.js";
import { formatKeyPath, isMapping, type KeyPath, type Mapping } from "./key-path.js";

/** The process's environment, or a stand-in for it. */
export type Environment = Readonly<Record<string, string | undefined>>;

/** Settings with their references replaced. */
export interface Substituted {
  readonly settings: Mapping;
  /** The variables that were referred to, set or not. */
  readonly usedNames: ReadonlySet<string>;
}

/** An escape, a whole reference, or the start of a malformed one. */
const REFERENCE = /\$\$\{|\$\{(?:([A-Za-z_]\w*)(?::-([^{}]*))?\})?/g;
const ONE_LINE_REFERENCE = /\$\{(\w+(?::-[^{}\n]*)?)\}/g;
const OPTIONAL_REFERENCE = /^\$\{\w+:-\}$/;

/** Unicode reserves these two for a program's internal use, so no file holds them. */
const MASKED_OPEN = "\ufdd0";
const MASKED_CLOSE = "\ufdd1";

/** Hides the braces of references from the YAML parser, so that they work inside `{…}` unquoted. */
export function maskReferences(source: string): string {
  return source.replace(ONE_LINE_REFERENCE, (_, inner) => `$${MASKED_OPEN}${inner}${MASKED_CLOSE}`);
}

/** Undoes `maskReferences`. */
export function unmaskReferences(text: string): string {
  return text.replaceAll(MASKED_OPEN, "{").replaceAll(MASKED_CLOSE, "}");
}

/**
 * Replaces references to variables in the values of parsed settings, so a variable's text is never
 * read as YAML. Throws one `StartupError` for all that are unset or malformed.
 */
export function substitute(settings: Mapping, env: Environment, file: string): Substituted {
  const usedNames = new Set<string>();
  const problems = new Set<string>();

  function inText(text: string, path: KeyPath): string | null {
    const place = `${file}: ${formatKeyPath(path)}`;
    const result = text.replace(REFERENCE, (match, name?: string, fallback?: string) => {
      if (match === "$${") {
        return "${";
      }
      if (name === undefined) {
        problems.add(
          `${place} has a malformed reference. Write \${NAME} or \${NAME:-default}, or $\${ for the characters themselves.`,
        );
        return match;
      }
      usedNames.add(name);
      const value = Object.hasOwn(env, name) ? env[name] : undefined;
      if (value === undefined && fallback === undefined) {
        problems.add(`${place} needs the environment variable ${name}, which is not set`);
      }
      return value || (fallback ?? "");
    });
    return result === "" && OPTIONAL_REFERENCE.test(text) ? null : result;
  }

  function inValue(value: unknown, path: KeyPath): unknown {
    if (typeof value === "string") {
      return inText(value, path);
    }
    if (Array.isArray(value)) {
      return value.map((item, index) => inValue(item, [...path, index]));
    }
    return isMapping(value) ? inMapping(value, path) : value;
  }

  function inMapping(mapping: Mapping, path: KeyPath): Mapping {
    return Object.fromEntries(
      Object.entries(mapping).map(([key, value]) => [key, inValue(value, [...path, key])]),
    );
  }

  const substituted = inMapping(settings, []);
  if (problems.size > 0) {
    throw new StartupError([...problems].join("\n"));
  }
  return { settings: substituted, usedNames };
}
