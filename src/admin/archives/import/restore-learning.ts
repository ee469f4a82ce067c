import type { WrittenVersion } from "../../../ledger/bank-writer.js";
import {
  deleteLessons,
  insertLesson,
  type Lesson,
  loadLessons,
  trimLessons,
} from "../../../ledger/lessons.js";
import { deleteMentions } from "../../../ledger/link-sources.js";
import { reasonBit } from "../../../ledger/links.js";
import { findKnownMemories, setUsage } from "../../../ledger/transfer/import-rows.js";
import { MAX_LESSONS } from "../../../pipeline/learning/lessons.js";
import { linkByContent, noteMentions } from "../../../pipeline/learning/link-by-content.js";
import { createLinkEditor } from "../../../pipeline/learning/link-editor.js";
import type { LearningScope } from "../../../pipeline/learning/settings.js";
import { STILL_CURRENT } from "../../../spi/index-entry.js";
import type { VersionFields } from "../format/version-schema.js";
import type { Importing } from "./store-version.js";

/** The last version of a memory as it was stored, with the fields of its line. */
export interface StoredMemory extends WrittenVersion {
  readonly fields: VersionFields;
}

function scopeOf({ bank, dependencies, now }: Importing): LearningScope {
  return { bankId: bank.bankId, settings: dependencies.config, now };
}

/** Each link is on the lines of both its ends, and is made when the second of them arrives. */
async function restoreLinks(importing: Importing, stored: readonly StoredMemory[]): Promise<void> {
  const { session, bank, now } = importing;
  const all = stored.flatMap(({ version, fields }) =>
    (fields.links ?? []).map((link) => ({ ...link, from: version.memoryId })),
  );
  const otherIds = all.map(({ id }) => id);
  const known = await findKnownMemories(session, bank.bankId, otherIds);
  const links = all.filter(({ from, id }) => known.has(id) && id !== from);
  const editor = createLinkEditor(session, scopeOf(importing));
  await editor.load(links.flatMap(({ from, id }) => [from, id]));
  for (const link of links) {
    editor.restore(link.from, {
      memoryId: link.id,
      weight: link.weight,
      coOccurrences: link.co_occurrences,
      updatedAt: Math.min(now, link.updated_at),
      reasons: link.reasons.reduce((bits, reason) => bits | reasonBit(reason), 0),
    });
  }
  await editor.save();
}

/** Gives memories the links and counts of their lines. One with no `links` is linked as if retained. */
export async function restoreLearning(
  importing: Importing,
  stored: readonly StoredMemory[],
): Promise<void> {
  const { session, bank, now } = importing;
  const isFresh = ({ fields, version, previous }: StoredMemory): boolean =>
    version.validUntil === STILL_CURRENT && (fields.links === undefined || previous !== undefined);
  await linkByContent(session, scopeOf(importing), stored.filter(isFresh));
  const linked = stored.filter((memory) => !isFresh(memory));
  const replacedIds = linked.flatMap(({ previous }) => previous?.memoryId ?? []);
  await deleteMentions(session, bank.bankId, replacedIds);
  await noteMentions(session, bank.bankId, linked);
  await restoreLinks(importing, stored);

  const used = stored.filter(({ fields }) => fields.recall_count > 0 || fields.feedback !== 0);
  await setUsage(
    session,
    used.map(({ version, fields: { recall_count, feedback, last_recalled_at: recalledAt } }) => ({
      bank_id: bank.bankId,
      memory_id: version.memoryId,
      recall_count,
      feedback,
      last_recalled_at: recalledAt === undefined ? null : Math.min(now, recalledAt),
    })),
  );
}

/**
 * Stores a lesson as a forget of the memories that the bank lacks would leave it. Of two lessons on
 * one query, the bank's stays unless the import overwrites.
 */
export async function restoreLesson(importing: Importing, lesson: Lesson): Promise<void> {
  const { session, bank, onConflict, now } = importing;
  const { bankId } = bank;
  const known = await findKnownMemories(session, bankId, [...lesson.verdicts.keys()]);
  const lacksAnswer = [...lesson.verdicts].some(([id, verdict]) => verdict > 0 && !known.has(id));
  const held = await loadLessons(session, bankId, [lesson.cue.id]);
  if (lacksAnswer || known.size === 0 || (held.length > 0 && onConflict !== "overwrite")) {
    return;
  }
  await deleteLessons(session, bankId, held);
  await insertLesson(session, bankId, {
    cue: lesson.cue,
    verdicts: new Map([...lesson.verdicts].filter(([id]) => known.has(id))),
    updatedAt: Math.min(now, lesson.updatedAt),
  });
  await trimLessons(session, bankId, MAX_LESSONS);
}
