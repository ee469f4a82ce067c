import type { MemoryContent, MemoryDraft } from "../ledger/records.js";
import { dayOf, startOfDay } from "../text/calendar.js";
import { digest } from "./digest.js";
import { STOP_WORDS } from "./terms/english.js";

/** A retry that stamps the time anew comes within this. A second dose or a second outage does not. */
const SAME_OCCASION_MS = 5 * 60_000;

/** Shorter words may be units or symbols, where case is meaning: `mW` and `MW`, `mg` and `Mg`. */
const MIN_CASELESS_LENGTH = 4;

/** A turn this short, with its speaker's name, takes its meaning from the question before it. */
const MAX_REPLY_TERMS = 4;

function foldWord(word: string): string {
  const lowerCase = word.toLowerCase();
  const isOrdinary = /^(?:\p{Lu}?\p{Ll}+|\p{Lu}+)$/u.test(word);
  const isCaseless = word.length >= MIN_CASELESS_LENGTH || STOP_WORDS.has(lowerCase);
  return isOrdinary && isCaseless ? lowerCase : word;
}

/** Removes only differences that cannot change what a text says. */
function normalize({ text, contentType }: MemoryContent): string {
  if (contentType === "code") {
    return text.replaceAll("\r\n", "\n").trimEnd();
  }
  return text
    .normalize("NFC")
    .replaceAll("’", "'")
    .replace(/\s+/g, " ")
    .trim()
    .replace(/[.!。]$/, "")
    .replace(/[\p{L}\p{N}]+/gu, foldWord);
}

/**
 * Equal for two items when storing the second would add nothing but its time. Nearness of meaning
 * is no test for that: "5 mg" and "50 mg" are nearer than most paraphrases.
 */
export function fingerprintOf(content: MemoryContent): string {
  return digest(
    normalize(content),
    content.metadata,
    content.tags.toSorted(),
    content.factType,
    content.source,
    content.sessionId,
    content.documentId,
    content.importance,
  );
}

/** The span within which the same words are the same memory. It never crosses midnight. */
export function occasionOf(draft: MemoryDraft): { from: number; to: number } {
  const day = dayOf(draft.saidAt, draft.timeZone);
  const reach = draft.occurredAt === undefined ? Number.POSITIVE_INFINITY : SAME_OCCASION_MS;
  return {
    from: Math.max(startOfDay(day, draft.timeZone), draft.saidAt - reach),
    to: Math.min(startOfDay(day + 1, draft.timeZone) - 1, draft.saidAt + reach),
  };
}

/** Whether a turn such as "Yes" may be a new answer, although the same words were said before. */
export function isShortReply(draft: MemoryDraft): boolean {
  return draft.sessionId !== "" && draft.termCount <= MAX_REPLY_TERMS;
}
