import type { JsonObject } from "@bufbuild/protobuf";
import type { EntityLink } from "../spi/graph-store.js";
import type { EntryAttributes } from "../spi/index-entry.js";
import type { MemoryRow } from "./schema.js";
import { unpackSigns } from "./signs.js";

/** A stretch of a text, in UTF-16 code units. `end` is excluded. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Calendar days since 1970-01-01, both included. */
export interface DayRange {
  readonly firstDay: number;
  readonly lastDay: number;
}

/** Words of a text that name a date or period. */
export interface DateSpan extends Span, DayRange {}

/** What a caller says of a memory, checked and with defaults filled in. */
export interface MemoryContent {
  readonly text: string;
  readonly metadata: JsonObject;
  readonly tags: readonly string[];
  readonly contentType: string;
  readonly factType: string;
  readonly occurredAt: number | undefined;
  readonly timeZone: string;
  readonly source: string;
  readonly sessionId: string;
  readonly documentId: string;
  readonly importance: number;
}

/** Content with what is derived from it without a model. */
export interface MemoryDraft extends MemoryContent {
  readonly saidAt: number;
  readonly fingerprint: string;
  /** The folded label of a turn of dialogue, or empty. */
  readonly speaker: string;
  /** The search terms in order, separated by spaces. */
  readonly terms: string;
  readonly termCount: number;
  readonly metadataTokens: readonly string[];
  readonly dates: readonly DateSpan[];
  readonly links: readonly EntityLink[];
  /** The ids of the memories that an LLM derived it from. Empty for what a caller wrote. */
  readonly derivedFrom: readonly string[];
}

/** One stored version of a memory. `MemoryRow` describes the fields. */
export interface MemoryVersion extends MemoryDraft, EntryAttributes {
  readonly bankId: string;
  readonly id: string;
  readonly memoryId: string;
  readonly version: number;
  readonly sequence: number;
  readonly revision: number;
  readonly turn: number;
}

/** A version with what use has taught about its memory. */
export interface MemoryRecord extends MemoryVersion {
  readonly recallCount: number;
  readonly feedback: number;
}

/** A text's chunks under one model, each with its unit vector. */
export interface Embedding {
  readonly model: string;
  readonly spans: readonly Span[];
  readonly vectors: readonly Float32Array[];
  /** The signs of each chunk's tokens, if the embedder gave them and they were asked for. */
  readonly signs?: readonly Uint8Array[] | undefined;
}

export interface EmbeddedRecord extends MemoryRecord {
  /** Absent until the version has been embedded with the model that was asked for. */
  readonly embedding: Embedding | undefined;
}

export function toRow(version: MemoryVersion): MemoryRow {
  return {
    bank_id: version.bankId,
    id: version.id,
    memory_id: version.memoryId,
    version: version.version,
    sequence: version.sequence,
    revision: version.revision,
    valid_from: version.validFrom,
    valid_until: version.validUntil,
    said_at: version.saidAt,
    occurred_at: version.occurredAt ?? null,
    time_zone: version.timeZone,
    session_id: version.sessionId,
    turn: version.turn,
    document_id: version.documentId,
    source: version.source,
    content_type: version.contentType,
    fact_type: version.factType,
    category: version.category,
    importance: version.importance,
    fingerprint: version.fingerprint,
    speaker: version.speaker,
    term_count: version.termCount,
    tags: JSON.stringify(version.tags),
    metadata: JSON.stringify(version.metadata),
    metadata_tokens: JSON.stringify(version.metadataTokens),
    dates: JSON.stringify(version.dates),
    links: JSON.stringify(version.links),
    derived_from: JSON.stringify(version.derivedFrom),
    terms: version.terms,
    text: version.text,
  };
}

/** A memory's row joined with its usage and embedding, either of which may be missing. */
export interface JoinedRow extends MemoryRow {
  recall_count: number | null;
  feedback: number | null;
  model: string | null;
  spans: string | null;
  vectors: Uint8Array | null;
  signs?: Uint8Array | null;
}

/** Most lists are empty, and records that stay in memory share these. */
const NO_ITEMS: readonly never[] = Object.freeze([]);
const NO_METADATA: JsonObject = Object.freeze({});

export function parseList<Item>(json: string): readonly Item[] {
  return json === "[]" ? NO_ITEMS : JSON.parse(json);
}

export function fromRow(row: JoinedRow): EmbeddedRecord {
  return {
    bankId: row.bank_id,
    id: row.id,
    memoryId: row.memory_id === row.id ? row.id : row.memory_id,
    version: row.version,
    sequence: row.sequence,
    revision: row.revision,
    validFrom: row.valid_from,
    validUntil: row.valid_until,
    saidAt: row.said_at,
    occurredAt: row.occurred_at ?? undefined,
    timeZone: row.time_zone,
    sessionId: row.session_id,
    turn: row.turn,
    documentId: row.document_id,
    source: row.source,
    contentType: row.content_type,
    factType: row.fact_type,
    category: row.category,
    importance: row.importance,
    fingerprint: row.fingerprint,
    speaker: row.speaker,
    termCount: row.term_count,
    tags: parseList(row.tags),
    metadata: row.metadata === "{}" ? NO_METADATA : JSON.parse(row.metadata),
    metadataTokens: parseList(row.metadata_tokens),
    dates: parseList(row.dates),
    links: parseList(row.links),
    derivedFrom: parseList(row.derived_from),
    terms: row.terms,
    text: row.text,
    recallCount: row.recall_count ?? 0,
    feedback: row.feedback ?? 0,
    embedding: embeddingOf(row),
  };
}

export function embeddingOf(
  row: Pick<JoinedRow, "model" | "spans" | "vectors" | "signs">,
): Embedding | undefined {
  const { model, spans, vectors, signs } = row;
  if (model === null || spans === null || vectors === null) {
    return undefined;
  }
  const parsedSpans: Span[] = JSON.parse(spans);
  // A driver may hand over bytes at an offset that floats cannot start at.
  const aligned = vectors.byteOffset % 4 === 0 ? vectors : new Uint8Array(vectors);
  const floats = new Float32Array(aligned.buffer, aligned.byteOffset, aligned.byteLength / 4);
  const dimensions = floats.length / parsedSpans.length;
  return {
    model,
    spans: parsedSpans,
    vectors: parsedSpans.map((_, index) =>
      floats.subarray(index * dimensions, (index + 1) * dimensions),
    ),
    signs: signs ? unpackSigns(signs) : undefined,
  };
}
