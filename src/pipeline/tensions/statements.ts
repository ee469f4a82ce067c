import { readSpeakerLabel } from "../chunking/speaker.js";
import { findClauses } from "./clauses.js";
import { findVerb, type VerbGroup } from "./find-verb.js";
import {
  ADDITIVES,
  ARTICLES,
  AUXILIARIES,
  COPULAS,
  FILLERS,
  NEGATIONS,
  OCCASION_MARKERS,
  POSSESSIVES,
  PREPOSITIONS,
  PRESENT_MARKERS,
  VAGUE_SUBJECTS,
} from "./grammar.js";
import { CHANGES, ENDINGS, meaningOf, ONCE_ONLY, UNDOINGS } from "./relations.js";
import { readWord, type Word } from "./words.js";

/** Who says "I" in a text with no speaker's label, as chat transcripts call them. */
const DEFAULT_SPEAKER = "user";

/** Each is compared with each of every other hit, so their number bounds the work. */
const MAX_STATEMENTS = 10;

const SKIPPED = [
  ARTICLES,
  POSSESSIVES,
  AUXILIARIES,
  NEGATIONS,
  FILLERS,
  PRESENT_MARKERS,
  ADDITIVES,
  OCCASION_MARKERS,
].flatMap((set) => [...set]);
const MEANINGLESS: ReadonlySet<string> = new Set(SKIPPED);

/** The relation of "gave up coffee", which does not say what was done with it. */
export const ANY_HABIT = "";

/** What one clause says. */
export interface Statement {
  /** Empty in an order. */
  readonly subject: readonly Word[];
  /** The verb's term, which is `be` for a bare copula. */
  readonly relation: string;
  readonly object: readonly Word[];
  readonly isNegated: boolean;
  /** It gives a new value: "moved to". */
  readonly isChange: boolean;
  /** It tells of one occasion, and another like it may have gone otherwise. */
  readonly isEvent: boolean;
  /** It says "now" or "instead". */
  readonly isUpdate: boolean;
  /** It says "also" or "another". */
  readonly isAddition: boolean;
  /** Its object is the only one of its kind: "is the treasurer". */
  readonly isDefinite: boolean;
  /** Its subject is a name and nothing more. */
  readonly isNamed: boolean;
}

/** Pronouns become terms that hold the speaker, so that two people's "I" never match. */
function readWords(written: readonly string[], speaker: string, isSubject: boolean): Word[] {
  const words: Word[] = [];
  let slot = "";
  for (const [index, each] of written.entries()) {
    const lower = each.toLowerCase();
    if (PREPOSITIONS.has(lower) && (isSubject || index < written.length - 1)) {
      slot = lower;
    } else if (lower === "my" || (isSubject && lower === "i")) {
      words.push(...speaker.split(" ").map((name) => readWord(name, slot, false)));
    } else if (lower === "our" || (isSubject && /^(?:we|you|your)$/.test(lower))) {
      words.push({
        term: `${speaker}:${lower.startsWith("y") ? "you" : "we"}`,
        kind: "name",
        slot,
      });
    } else if (!MEANINGLESS.has(lower) || lower === "second") {
      words.push(readWord(each, slot, isSubject && index === 0));
    }
  }
  return words;
}

/** "Stopped smoking" is read as "does not smoke", and "sold the van" as "does not have the van". */
function readRelation(
  { verb, end }: VerbGroup,
  words: readonly string[],
): { relation: string; objectAt: number; isEnding: boolean } {
  const [next = "", afterNext = ""] = words.slice(end);
  if (verb === "used" && next === "to") {
    return { relation: meaningOf(afterNext), objectAt: end + 2, isEnding: true };
  }
  if (ENDINGS.has(meaningOf(verb)) && next.endsWith("ing")) {
    return { relation: meaningOf(next), objectAt: end + 1, isEnding: true };
  }
  if (verb === "stopped" && next !== "" && !PREPOSITIONS.has(next)) {
    return { relation: ANY_HABIT, objectAt: end, isEnding: true };
  }
  const undone = UNDOINGS.get(verb);
  const plain = COPULAS.has(verb) ? "be" : meaningOf(/^ha[sd]$/.test(verb) ? "have" : verb);
  return { relation: undone ?? plain, objectAt: end, isEnding: undone !== undefined };
}

function readStatement(written: readonly string[], speaker: string): Statement | undefined {
  const words = written.map((word) => word.toLowerCase());
  const opening = (words[0] ?? "").replace(/'s$/, "");
  const group = VAGUE_SUBJECTS.has(opening) ? undefined : findVerb(words);
  if (group === undefined || words.slice(0, group.start).some((word) => VAGUE_SUBJECTS.has(word))) {
    return undefined;
  }
  const { relation, objectAt, isEnding } = readRelation(group, words);
  const has = (set: ReadonlySet<string>): boolean => words.some((word) => set.has(word));
  const toAt = words.findIndex((word, index) => index >= objectAt && /^(?:from|to)$/.test(word));
  const needsNoTo = /^(?:became|become|joined|renamed)$/.test(group.verb);
  const isChange = CHANGES.has(relation) && (toAt >= 0 || needsNoTo) && !has(NEGATIONS);
  // "We moved the meeting to Friday" is about the meeting.
  const changed = isChange
    ? readWords(written.slice(objectAt, Math.max(0, toAt)), speaker, true)
    : [];
  if (has(OCCASION_MARKERS) && !isChange && !isEnding) {
    // "Today" in two memories may be two days.
    return undefined;
  }
  const isPast = group.isPast && !ONCE_ONLY.has(relation);
  return {
    subject: changed.length > 0 ? changed : readWords(written.slice(0, group.start), speaker, true),
    relation,
    object: readWords(written.slice(changed.length > 0 ? toAt : objectAt), speaker, false),
    isNegated: isEnding !== has(NEGATIONS),
    isChange,
    isEvent: !isChange && !isEnding && isPast,
    isUpdate: has(PRESENT_MARKERS),
    isAddition: has(ADDITIVES),
    isNamed:
      written
        .slice(0, group.start)
        .every((word) => /^\p{Lu}[\p{L}-]*$/u.test(word) || PRESENT_MARKERS.has(word)) &&
      !MEANINGLESS.has(opening),
    isDefinite: words
      .slice(objectAt, objectAt + 2)
      .some((word) => /^(?:the|my|our)$|'s$/.test(word)),
  };
}

/** The statements that a text in English makes. A leading "Name:" says who "I" is. */
export function readStatements(text: string, knownSpeaker = ""): Statement[] {
  const label = readSpeakerLabel(text);
  const speaker = (label?.name ?? (knownSpeaker || DEFAULT_SPEAKER)).toLowerCase();
  return findClauses(label?.speech ?? text)
    .flatMap((words) => readStatement(words, speaker) ?? [])
    .slice(0, MAX_STATEMENTS);
}
