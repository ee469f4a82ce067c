import type { JsonObject } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { invalidField, ServiceError } from "../../../errors/service-error.js";
import type { Lesson } from "../../../ledger/lessons.js";
import type { Embedding, MemoryContent, MemoryDraft } from "../../../ledger/records.js";
import { screenContent } from "../../../memory/screen-content.js";
import { checkContent } from "../../../memory/validation/content.js";
import { checkText } from "../../../memory/validation/fields.js";
import { digest } from "../../../pipeline/digest.js";
import { draftMemory } from "../../../pipeline/draft.js";
import { maskText } from "../../../policy/barriers/find-pii.js";
import { readEmbedding } from "../format/embedding.js";
import { readEnd } from "../format/frame.js";
import { readLesson } from "../format/lesson-line.js";
import { ARCHIVE_LIMITS } from "../format/limits.js";
import { parseLine, readFields } from "../format/parse-line.js";
import { parseTime } from "../format/times.js";
import { type VersionFields, versionSchema } from "../format/version-schema.js";
import type { ImportRun } from "./run.js";

/** A version of a memory that has passed validation and the bank's barriers. */
export interface VersionEntry {
  readonly kind: "version";
  readonly fields: VersionFields;
  readonly draft: MemoryDraft;
  readonly createdAt: number | undefined;
  readonly category: string;
  readonly embedding: Embedding | undefined;
  /** Whether the embedding came with the line. */
  readonly isReused: boolean;
  readonly isRedacted: boolean;
  readonly piiTypes: string[];
  /** Whether it is the memory itself, and not a part of its history. */
  readonly isLast: boolean;
  /** Tells a line that is sent again from one that is new. Absent with no `import_id`. */
  readonly key: { readonly keyDigest: string; readonly itemDigest: string } | undefined;
}

type Content =
  | VersionEntry
  | { readonly kind: "lesson"; readonly lesson: Lesson }
  | { readonly kind: "end"; readonly recordCount: number }
  | { readonly kind: "refused"; readonly error: ServiceError };

/** What one line holds, with its number. */
export type Entry = Content & { readonly line: number };

export interface Line {
  readonly number: number;
  readonly text: string;
}

function checkState(fields: VersionFields): void {
  const hasEnded = fields.ended_at !== undefined;
  if ((hasEnded ? fields.former_text : fields.text) === undefined) {
    throw invalidField(hasEnded ? "former_text" : "text", "is required");
  }
  if (fields.archived && (!hasEnded || fields.rests_on.length > 0)) {
    throw invalidField("archived", "is only for a retained memory that has an ended_at");
  }
}

function toContent({ header }: ImportRun, fields: VersionFields): MemoryContent {
  return checkContent({
    content: (fields.ended_at === undefined ? fields.text : fields.former_text) ?? "",
    metadata: fields.metadata,
    tags: fields.tags,
    contentType: fields.content_type,
    factType: fields.fact_type,
    occurredAt: fields.occurred_at && timestampFromMs(fields.occurred_at.instant),
    timeZone: fields.time_zone ?? fields.occurred_at?.offset ?? "",
    source: fields.source || (header.isExtended ? "" : `import:ama:${header.provider}`),
    sessionId: fields.session_id,
    documentId: fields.document_id,
    importance: fields.importance,
  });
}

/** The Python Astrocyte keeps this time in a memory's metadata. */
function createdAtOf({ created_at: createdAt, metadata }: VersionFields): number | undefined {
  const noted = metadata?._created_at;
  return createdAt ?? (typeof noted === "string" ? parseTime(noted)?.instant : undefined);
}

function readVersion(run: ImportRun, object: JsonObject, line: Line): VersionEntry {
  const { dependencies, bank, importId, call } = run;
  // The Python Astrocyte writes an empty id where its engine gave none.
  const fields = readFields(
    versionSchema,
    object.id === "" ? { ...object, id: line.text } : object,
  );
  checkState(fields);
  const given = toContent(run, fields);
  const { content, isRedacted, piiTypes } = screenContent(dependencies, bank, given, call);
  const now = dependencies.now();
  const createdAt = createdAtOf(fields);
  const model = dependencies.models?.current();
  const embedding = fields.vectors && readEmbedding(fields.vectors, content.text, model);
  return {
    kind: "version",
    fields,
    draft: draftMemory(content, Math.min(now, fields.said_at ?? createdAt ?? now)),
    createdAt,
    category: maskText(checkText(fields.category, "category"), [bank.policy.barriers.pii]),
    embedding,
    isReused: embedding !== undefined,
    isRedacted,
    piiTypes,
    isLast: fields.ended_at === undefined || fields.archived || fields.rests_on.length > 0,
    key:
      importId === ""
        ? undefined
        : { keyDigest: digest("import", importId, line.number), itemDigest: digest(line.text) },
  };
}

function readContent(run: ImportRun, line: Line): Content {
  const object = parseLine(line.text, "the line", ARCHIVE_LIMITS.lineBytes);
  if ("_ama_version" in object) {
    throw invalidField("the line", "is a second header. Import each archive by itself");
  }
  if ("_ama_end" in object) {
    return { kind: "end", recordCount: readEnd(object) };
  }
  return "_ama_lesson" in object
    ? { kind: "lesson", lesson: readLesson(object) }
    : readVersion(run, object, line);
}

/** Checks a line as a retain would be checked. What is wrong with it is an entry too. */
export function readEntry(run: ImportRun, line: Line): Entry {
  try {
    return { ...readContent(run, line), line: line.number };
  } catch (error) {
    if (error instanceof ServiceError) {
      return { kind: "refused", error, line: line.number };
    }
    throw error;
  }
}
