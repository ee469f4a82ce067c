import type { Embedding, MemoryContent, MemoryDraft } from "../ledger/records.js";
import { dayOf, startOfDay } from "../text/calendar.js";
import { digest } from "./digest.js";
import { bestCosine } from "./embedding/vectors.js";
import { gistOf } from "./gist.js";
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
 * is no test for that: "5 mg" and "50 mg" are nearer than most paraphrases. Its first part covers
 * the labels and the gist, so that the wordings of one statement lie together in the index.
 */
export function fingerprintOf(content: MemoryContent): string {
  const wording = normalize(content);
  const gistKey = digest(
    content.contentType === "code" ? wording : gistOf(wording),
    content.metadata,
    content.tags.toSorted(),
    content.factType,
    content.source,
    content.sessionId,
    content.documentId,
    content.importance,
  );
  return `${gistKey}.${digest(wording)}`;
}

/** The start that a draft's fingerprint shares with those of its other wordings. */
export function gistKeyOf({ fingerprint }: MemoryDraft): string {
  return fingerprint.slice(0, fingerprint.indexOf(".") + 1);
}

/** The cosine of the chunk of a new text that is least like any chunk of a stored one. */
export function nearnessOf(embedding: Embedding, stored: Embedding): number {
  return Math.min(...embedding.vectors.map((vector) => bestCosine(vector, stored.vectors)));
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
