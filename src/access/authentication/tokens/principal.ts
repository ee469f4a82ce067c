/** With no half of a surrogate pair, and nothing that hides or reorders text on a screen. */
const PRINTABLE = /^[^\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]{1,512}$/u;

/** What `isPrincipal` asks for. It continues a sentence that starts with a field's name. */
export const PRINCIPAL_RULE =
  "must have 1 to 512 printable characters, with no * and no white space at the ends, and not start with system:";

/** Whether a caller may be known by this name. `*` is for patterns, and `system:` for the server. */
export function isPrincipal(text: string): boolean {
  return (
    PRINTABLE.test(text) &&
    text.trim() === text &&
    !text.includes("*") &&
    !text.startsWith("system:")
  );
}
