import type { Cue } from "../../ledger/cues.js";
import type { Session } from "../../ledger/ledger.js";
import {
  deleteLessons,
  findLessons,
  insertLesson,
  type Lesson,
  loadLessons,
  trimLessons,
} from "../../ledger/lessons.js";
import { likenessOf } from "./cue.js";
import type { LearningScope } from "./settings.js";

/** These bound a bank's lessons at a few megabytes, and the work of finding one. */
export const MAX_LESSONS = 2000;
export const MAX_VERDICTS = 50;

/** A paraphrase is among the few cues that share the most terms with a query. */
const COMPARED_LESSONS = 8;

/**
 * Adds steps to the verdicts on a query's memories, which stay from -1 to 1. Of too many, the
 * first steps are kept. The bank must be locked.
 */
export async function learnLesson(
  session: Session,
  { bankId, now }: LearningScope,
  cue: Cue,
  steps: ReadonlyMap<string, number>,
): Promise<void> {
  const known = await loadLessons(session, bankId, [cue.id]);
  const old = known[0]?.verdicts ?? new Map<string, number>();
  const verdicts = [...new Set([...steps.keys(), ...old.keys()])]
    .slice(0, MAX_VERDICTS)
    .map(
      (id) => [id, Math.max(-1, Math.min(1, (old.get(id) ?? 0) + (steps.get(id) ?? 0)))] as const,
    );
  await deleteLessons(session, bankId, known);
  await insertLesson(session, bankId, { cue, verdicts: new Map(verdicts), updatedAt: now });
  await trimLessons(session, bankId, MAX_LESSONS);
}

/** The lessons that may apply to a query. Finding them needs no embedding. */
export function findNearLessons(session: Session, bankId: string, cue: Cue): Promise<Lesson[]> {
  return findLessons(session, bankId, [cue.id, ...cue.terms], COMPARED_LESSONS);
}

/** What Feedback on this query and its paraphrases says of memories, from -1 to 1. */
export function findVerdicts(cue: Cue, lessons: readonly Lesson[]): Map<string, number> {
  // The closest lesson has the last word, and of two as close, the later.
  const applying = lessons
    .map((lesson) => ({ ...lesson, likeness: likenessOf(cue, lesson.cue) }))
    .filter(({ likeness }) => likeness > 0)
    .sort((left, right) => left.likeness - right.likeness || left.updatedAt - right.updatedAt);
  return new Map(
    applying.flatMap(({ verdicts, likeness }) =>
      [...verdicts].map(([memoryId, verdict]) => [memoryId, verdict * likeness] as const),
    ),
  );
}
