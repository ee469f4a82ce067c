import { isDeepStrictEqual } from "node:util";
import { isDerived } from "../../../ledger/derivation/origin.js";
import { LINK_REASONS, type Link, reasonBit } from "../../../ledger/links.js";
import type { MemoryRecord } from "../../../ledger/records.js";
import type { ExportedVersion } from "../../../ledger/transfer/export-page.js";
import { extractEntities } from "../../../pipeline/entities/extract-entities.js";
import { writeEmbedding } from "./embedding.js";
import { ARCHIVE_LIMITS } from "./limits.js";
import { formatTime } from "./times.js";
import type { WrittenVersionFields } from "./version-schema.js";

function unlessEmpty<List extends { length: number }>(list: List): List | undefined {
  return list.length === 0 ? undefined : list;
}

function optionalTime(instant: number | undefined): string | undefined {
  return instant === undefined ? undefined : formatTime(instant);
}

function writeLinks(links: readonly Link[]): WrittenVersionFields["links"] {
  return links
    .toSorted((left, right) => (left.memoryId < right.memoryId ? -1 : 1))
    .map((link) => ({
      id: link.memoryId,
      weight: link.weight,
      co_occurrences: link.coOccurrences,
      updated_at: formatTime(link.updatedAt),
      reasons: LINK_REASONS.filter((reason) => link.reasons & reasonBit(reason)),
    }));
}

/** The entities that an LLM named. An import finds the others in the text. */
function writeEntities(record: MemoryRecord): WrittenVersionFields["entities"] {
  if (!isDerived(record)) {
    return undefined;
  }
  const found = extractEntities(record.text, record.speaker);
  const named = record.links.filter((link) => !found.some((each) => isDeepStrictEqual(each, link)));
  return unlessEmpty(named.map(({ entity, relation }) => ({ name: entity, relation })));
}

function toFields(exported: ExportedVersion): WrittenVersionFields {
  const { record, endedAt, learned } = exported;
  return {
    id: record.memoryId,
    // Other readers take any line with a `text` for a current memory.
    ...(endedAt === undefined ? { text: record.text } : { former_text: record.text }),
    fact_type: record.factType,
    tags: unlessEmpty([...record.tags]),
    metadata: Object.keys(record.metadata).length === 0 ? undefined : record.metadata,
    occurred_at: optionalTime(record.occurredAt),
    created_at: formatTime(record.validFrom),
    source: unlessEmpty(record.source),
    entities: writeEntities(record),
    ended_at: optionalTime(endedAt),
    archived: exported.isArchived || undefined,
    version: record.version,
    version_id: record.id === record.memoryId ? undefined : record.id,
    said_at: record.occurredAt === undefined ? formatTime(record.saidAt) : undefined,
    time_zone: unlessEmpty(record.timeZone),
    content_type: record.contentType,
    session_id: unlessEmpty(record.sessionId),
    turn: record.turn || undefined,
    document_id: unlessEmpty(record.documentId),
    category: unlessEmpty(record.category),
    importance: record.importance,
    ...(learned && {
      recall_count: record.recallCount || undefined,
      last_recalled_at: optionalTime(learned.lastRecalledAt),
      feedback: record.feedback || undefined,
      links: writeLinks(learned.links),
    }),
    rests_on: unlessEmpty(exported.sourceVersionIds),
    outdates: unlessEmpty(exported.outdates),
    outdated_by: unlessEmpty(exported.outdatedBy),
    llm_jobs: unlessEmpty(exported.jobs),
  };
}

/** The line of one version of a memory, with its embedding if that was loaded and fits. */
export function writeVersion(exported: ExportedVersion): string {
  const fields = toFields(exported);
  const { embedding, text } = exported.record;
  const vectors = embedding && writeEmbedding(embedding, text);
  const line = JSON.stringify({ ...fields, vectors });
  return Buffer.byteLength(line) > ARCHIVE_LIMITS.embeddedLineBytes ? JSON.stringify(fields) : line;
}
