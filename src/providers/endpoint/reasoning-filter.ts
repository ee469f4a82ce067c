const OPENING = "<think>";
const CLOSING = "</think>";
/** JSON or a code block, in which a closing tag is quoted text. */
const QUOTING_START = /^\s*[{`]/;

/** Removes the `<think>` blocks that come before an answer, however they are split into pieces. */
export interface ReasoningFilter {
  /** Takes the next piece, and returns what is now known to be answer. */
  push(piece: string): string;
  /** Returns what was held back in case it began a tag. */
  flush(): string;
}

/** Creates a filter for one reply. Once the answer has begun, tags are text that it quotes. */
export function createReasoningFilter(): ReasoningFilter {
  let state: "undecided" | "reasoning" | "answering" = "undecided";
  let held = "";
  return {
    push(piece: string): string {
      if (state === "answering") {
        return piece;
      }
      held += piece;
      // Some chat templates put the opening tag in the prompt, so a closing tag counts by itself.
      while (held.includes(CLOSING) && (state === "reasoning" || !QUOTING_START.test(held))) {
        held = held.slice(held.indexOf(CLOSING) + CLOSING.length);
        state = "undecided";
      }
      held = state === "undecided" ? held.trimStart() : held;
      if (state === "reasoning" || held.startsWith(OPENING)) {
        state = "reasoning";
        held = held.slice(-CLOSING.length);
        return "";
      }
      if (OPENING.startsWith(held) || CLOSING.startsWith(held)) {
        return "";
      }
      state = "answering";
      return held;
    },
    flush(): string {
      return state === "undecided" ? held : "";
    },
  };
}
