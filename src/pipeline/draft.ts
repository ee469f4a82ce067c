import type { MemoryContent, MemoryDraft } from "../ledger/records.js";
import { dayOf } from "../text/calendar.js";
import { speakerOf } from "./chunking/speaker.js";
import { findDates } from "./dates/find-dates.js";
import { metadataTokens } from "./digest.js";
import { fingerprintOf } from "./duplicates.js";
import { entityKey, extractEntities } from "./entities/extract-entities.js";
import { analyze } from "./terms/analyze.js";
import { wordsOf } from "./terms/query-terms.js";

/** Derives all that needs no model. `storedAt` stands in where the caller gave no time. */
export function draftMemory(content: MemoryContent, storedAt: number): MemoryDraft {
  const saidAt = content.occurredAt ?? storedAt;
  const terms = analyze(content.text);
  const speaker = entityKey(wordsOf(speakerOf(content.text) ?? ""));
  return {
    ...content,
    saidAt,
    fingerprint: fingerprintOf(content),
    speaker,
    links: extractEntities(content.text, speaker),
    derivedFrom: [],
    terms: terms.join(" "),
    termCount: terms.length,
    metadataTokens: metadataTokens(content.metadata),
    dates: findDates(content.text, dayOf(saidAt, content.timeZone)),
  };
}
