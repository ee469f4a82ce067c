/** Control characters, line separators and the marks that reorder text on a screen. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

function escapeCharacter(character: string): string {
  if (character === "\n") {
    return "\\n";
  }
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Makes text safe to put on one line of a log or terminal: it cannot start a line or a command. */
export function printableLine(text: string): string {
  return text.replace(UNSAFE, escapeCharacter);
}

/** Makes text safe for a terminal, and keeps its line breaks and tabs. */
export function printableBlock(text: string): string {
  return text
    .replaceAll("\r\n", "\n")
    .replace(UNSAFE, (character) =>
      character === "\n" || character === "\t" ? character : escapeCharacter(character),
    );
}
