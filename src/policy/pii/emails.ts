import type { Span } from "./spans.js";

/** Scripts that put spaces between words. In others an address would swallow its sentence. */
const LETTER = String.raw`\p{Script=Latin}\p{Script=Cyrillic}\p{Script=Greek}\p{M}`;

/** Starts at the `@` and looks back, so that text without one costs a single pass. */
const ADDRESS = new RegExp(
  String.raw`@(?<=(?<local>[${LETTER}\d_][${LETTER}\d._%+'-]{0,63})@)` +
    String.raw`(?:[${LETTER}\d-]{1,63}\.){1,8}(?:xn--[a-z\d-]{1,59}|[${LETTER}]{2,24})`,
  "gu",
);

/** A Git remote, or an image for dense screens. */
const LOOK_ALIKE = /^git@|@\dx\.(?:png|jpe?g|gif|webp|svg|avif)$/;

/** What follows is a URL's password, which is a secret, and its host. */
const URL_USER = /:\/\/[^\s:/@]*:$/;
const URL_USER_LENGTH = 64;

/** Finds email addresses. */
export function findEmails(text: string): Span[] {
  return [...text.matchAll(ADDRESS)]
    .map((match) => ({
      start: match.index - (match.groups?.local?.length ?? 0),
      end: match.index + match[0].length,
    }))
    .filter(
      ({ start, end }) =>
        !LOOK_ALIKE.test(text.slice(start, end)) &&
        !URL_USER.test(text.slice(Math.max(0, start - URL_USER_LENGTH), start)),
    );
}
