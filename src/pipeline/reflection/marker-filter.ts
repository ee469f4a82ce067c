import { NO_ANSWER_MARKER } from "./prompt.js";

/** Models dress the marker in quotes, brackets or Markdown. */
const DECORATION = /^[\s\p{P}\p{S}]{0,16}/u;
/** Stands for a marker in the middle of an answer, where a gap would break the sentence. */
const MARKER_IN_WORDS = "not in the memories";
/** A reply cut off this far into the marker can be no ordinary word. */
const TELLING_LENGTH = NO_ANSWER_MARKER.indexOf("_") + 1;

/** Keeps the no-answer marker out of a streamed answer, however it is split into pieces. */
export interface MarkerFilter {
  /** Takes the next piece, and returns what may be sent. A reply that opens with the marker gives nothing. */
  push(piece: string): string;
  /** Returns what was held back in case it began the marker. */
  flush(): string;
  hasSeenMarker(): boolean;
}

/** How many characters at the end of `text` must wait for the next piece. */
function unfinishedLength(text: string): number {
  for (let length = NO_ANSWER_MARKER.length - 1; length > 0; length--) {
    if (text.endsWith(NO_ANSWER_MARKER.slice(0, length))) {
      return length;
    }
  }
  // Half of a surrogate pair cannot be sent in a protobuf string.
  return /[\ud800-\udbff]/.test(text.slice(-1)) ? 1 : 0;
}

/** Creates a filter for one reply. It also drops leading white space. */
export function createMarkerFilter(): MarkerFilter {
  let state: "opening" | "answering" | "declined" = "opening";
  let hasSeenMarker = false;
  let held = "";

  function push(piece: string): string {
    if (state === "declined") {
      return "";
    }
    held += piece;
    hasSeenMarker ||= held.includes(NO_ANSWER_MARKER);
    if (state === "opening") {
      held = held.trimStart();
      const bare = held.replace(DECORATION, "");
      if (bare.startsWith(NO_ANSWER_MARKER)) {
        state = "declined";
        held = "";
        return "";
      }
      if (NO_ANSWER_MARKER.startsWith(bare)) {
        return "";
      }
      state = "answering";
    }
    const text = held.replaceAll(NO_ANSWER_MARKER, MARKER_IN_WORDS);
    const end = text.length - unfinishedLength(text);
    held = text.slice(end);
    return text.slice(0, end).toWellFormed();
  }

  return {
    push,
    flush(): string {
      const length = unfinishedLength(held);
      return length >= TELLING_LENGTH ? push(NO_ANSWER_MARKER.slice(length)) : held.toWellFormed();
    },
    hasSeenMarker: () => hasSeenMarker,
  };
}
