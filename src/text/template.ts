const PLACEHOLDER = /\{\{\s*([a-z_][a-z0-9_.]*)\s*\}\}/;

/** What is left of a filter, a statement or a comment of a fuller template language. */
const OTHER_SYNTAX = /\{\{|\{%|\{#/;

/** Writes one value. `isQuoted` says whether its placeholder is between JSON's double quotes. */
export type Escape = (value: unknown, isQuoted: boolean) => string;

/** The names in a template's `{{placeholders}}`. Undefined if it holds any other syntax. */
export function placeholdersOf(template: string): string[] | undefined {
  const parts = template.split(PLACEHOLDER);
  const isPlain = parts.every((part) => !OTHER_SYNTAX.test(part));
  return isPlain ? parts.filter((_, index) => index % 2 === 1) : undefined;
}

/** A value as words. A list is joined with commas. */
export function toWords(value: unknown): string {
  if (Array.isArray(value)) {
    return value.map(toWords).join(", ");
  }
  return typeof value === "object" && value !== null ? JSON.stringify(value) : String(value ?? "");
}

/** Between quotes a value is escaped words, and elsewhere it is a JSON value of its own. */
export const escapeJson: Escape = (value, isQuoted) =>
  isQuoted ? JSON.stringify(toWords(value)).slice(1, -1) : JSON.stringify(value ?? null);

export const escapeForm: Escape = (value) =>
  new URLSearchParams({ "": toWords(value) }).toString().slice(1);

/** The escape for a media type. Undefined for one in which a value cannot be made safe. */
export function escapeFor(contentType: string): Escape | undefined {
  if (/^application\/([\w.-]+\+)?json\s*(;|$)/i.test(contentType)) {
    return escapeJson;
  }
  return /^application\/x-www-form-urlencoded\s*(;|$)/i.test(contentType) ? escapeForm : undefined;
}

/** Fills a template in one pass, so that no value is ever read as a placeholder. */
export function fillTemplate(
  template: string,
  lookUp: (name: string) => unknown,
  write: Escape,
): string {
  let isQuoted = false;
  let filled = "";
  for (const [index, part] of template.split(PLACEHOLDER).entries()) {
    if (index % 2 === 1) {
      filled += write(lookUp(part), isQuoted);
    } else {
      const quotes = part.replace(/\\./g, "").split('"').length - 1;
      isQuoted = isQuoted !== (quotes % 2 === 1);
      filled += part;
    }
  }
  return filled;
}
