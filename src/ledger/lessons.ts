import { type Expression, type SqlBool, sql } from "kysely";
import { type Cue, packCue, unpackCue } from "./cues.js";
import type { Session } from "./ledger.js";

/** What Feedback has taught about one query. */
export interface Lesson {
  readonly cue: Cue;
  /** For each memory judged, from -1 (unhelpful) to 1 (helpful). */
  readonly verdicts: ReadonlyMap<string, number>;
  readonly updatedAt: number;
}

async function select(
  { db }: Session,
  bankId: string,
  condition: Expression<SqlBool>,
): Promise<Lesson[]> {
  const rows = await db
    .selectFrom("lessons")
    .select(["cue", "verdicts", "updated_at"])
    .where("bank_id", "=", bankId)
    .where(condition)
    .execute();
  return rows.map(
    (row): Lesson => ({
      cue: unpackCue(row.cue),
      verdicts: new Map(JSON.parse(row.verdicts)),
      updatedAt: row.updated_at,
    }),
  );
}

export function loadLessons(
  session: Session,
  bankId: string,
  ids: readonly string[],
): Promise<Lesson[]> {
  return select(session, bankId, session.dialect.isAnyOf("id", ids));
}

/** One page of a bank's lessons, by id. */
export async function loadLessonPage(
  session: Session,
  bankId: string,
  { after, limit }: { readonly after: string; readonly limit: number },
): Promise<Lesson[]> {
  const next = sql`(
    select id from lessons where bank_id = ${bankId} and id > ${after} order by id limit ${limit}
  )`;
  const lessons = await select(session, bankId, session.dialect.isAmong("id", next));
  return lessons.sort((left, right) => (left.cue.id < right.cue.id ? -1 : 1));
}

/** The lessons that have the most of these keys, in no set order. */
export function findLessons(
  session: Session,
  bankId: string,
  keys: readonly string[],
  limit = Number.MAX_SAFE_INTEGER,
): Promise<Lesson[]> {
  const { dialect } = session;
  const best = sql`(
    select lesson_id from lesson_keys
    where lesson_keys.bank_id = ${bankId} and ${dialect.isAnyOf("key", keys)}
    group by lesson_id order by count(*) desc, lesson_id limit ${sql.lit(limit)}
  )`;
  return select(session, bankId, dialect.isAmong("id", best));
}

function keyRows(lessons: readonly Lesson[]): string {
  const rows = lessons.flatMap(({ cue, verdicts }) =>
    [cue.id, ...cue.terms, ...verdicts.keys()].map((key) => [key, cue.id]),
  );
  return JSON.stringify(rows);
}

/** Deletes lessons as they were loaded, from a locked bank. */
export async function deleteLessons(
  { db, dialect }: Session,
  bankId: string,
  lessons: readonly Lesson[],
): Promise<void> {
  if (lessons.length === 0) {
    return;
  }
  await sql`
    delete from lesson_keys where bank_id = ${bankId} and (key, lesson_id) in (
      select value ->> 0, value ->> 1 from ${dialect.jsonElements(keyRows(lessons))}
    )
  `.execute(db);
  const ids = lessons.map(({ cue }) => cue.id);
  await db
    .deleteFrom("lessons")
    .where("bank_id", "=", bankId)
    .where(dialect.isAnyOf("id", ids))
    .execute();
}

/** Adds a lesson that the locked bank does not have. */
export async function insertLesson(
  { db, dialect }: Session,
  bankId: string,
  lesson: Lesson,
): Promise<void> {
  await db
    .insertInto("lessons")
    .values({
      bank_id: bankId,
      id: lesson.cue.id,
      updated_at: lesson.updatedAt,
      verdicts: JSON.stringify([...lesson.verdicts]),
      cue: packCue(lesson.cue),
    })
    .execute();
  await sql`
    insert into lesson_keys (bank_id, key, lesson_id)
    select ${bankId}, value ->> 0, value ->> 1 from ${dialect.jsonElements(keyRows([lesson]))}
  `.execute(db);
}

/** Deletes all but the `kept` lessons that had Feedback last. */
export async function trimLessons(session: Session, bankId: string, kept: number): Promise<void> {
  const oldest = sql`(
    select id from lessons where bank_id = ${bankId}
    order by updated_at desc, id desc limit ${kept} offset ${kept}
  )`;
  const lessons = await select(session, bankId, session.dialect.isAmong("id", oldest));
  await deleteLessons(session, bankId, lessons);
}

/**
 * Removes the verdicts on these memories. A query that one of them answered may give it away, so
 * that lesson goes whole.
 */
export async function eraseVerdicts(
  session: Session,
  bankId: string,
  memoryIds: readonly string[],
): Promise<void> {
  const gone = new Set(memoryIds);
  const lessons = await findLessons(session, bankId, memoryIds);
  await deleteLessons(session, bankId, lessons);
  for (const lesson of lessons) {
    const wasAnswer = [...lesson.verdicts].some(([id, verdict]) => gone.has(id) && verdict > 0);
    const verdicts = new Map([...lesson.verdicts].filter(([id]) => !gone.has(id)));
    if (!wasAnswer && verdicts.size > 0) {
      await insertLesson(session, bankId, { ...lesson, verdicts });
    }
  }
}
