/**
 * All of one memory's links, so that a step of a walk reads one row. Each link is in the rows of
 * both its ends, which is how erasing a memory finds every mention of it.
 */
export interface LinksRow {
  bank_id: string;
  memory_id: string;
  /** JSON: for each link the other memory's id, weight, co-occurrences, last update and reasons. */
  links: string;
}

/** One of the first few memories to name an entity. */
export interface MentionRow {
  bank_id: string;
  entity: string;
  memory_id: string;
  /** How sure it is that the words are a name. */
  weight: number;
}

/** What Feedback has taught about one query. */
export interface LessonRow {
  bank_id: string;
  /** The cue's id. */
  id: string;
  updated_at: number;
  /** JSON: pairs of a memory's id and a verdict from -1 to 1. */
  verdicts: string;
  /** JSON. */
  cue: string;
}

/** A way to find a lesson: by its cue's id, by a digest of a term, or by a memory that it judges. */
export interface LessonKeyRow {
  bank_id: string;
  key: string;
  lesson_id: string;
}

export interface LearningTables {
  memory_links: LinksRow;
  mentions: MentionRow;
  lessons: LessonRow;
  lesson_keys: LessonKeyRow;
}
