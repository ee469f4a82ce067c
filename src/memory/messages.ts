import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import {
  type DateMentionSchema,
  type ExplanationSchema,
  type Hit,
  HitSchema,
  type Memory,
  MemorySchema,
} from "../../gen/astrocyte/v1/memory_pb.js";
import type { MemoryRecord, Span } from "../ledger/records.js";
import type { RankedMemory } from "../pipeline/ranking/rank.js";
import { SIGNAL_NAMES } from "../pipeline/ranking/weights.js";
import { formatDay } from "../text/calendar.js";

export const MAX_INT32 = 2 ** 31 - 1;

type SharedFields = Pick<Memory, Exclude<keyof Memory & keyof Hit, `$${string}` | "dates">> & {
  dates: MessageInitShape<typeof DateMentionSchema>[];
};

export function sharedFields(record: MemoryRecord, span: Span): SharedFields {
  const dates = record.dates.filter((date) => date.start >= span.start && date.end <= span.end);
  return {
    memoryId: record.memoryId,
    bankId: record.bankId,
    text: record.text.slice(span.start, span.end),
    metadata: record.metadata,
    tags: [...record.tags],
    factType: record.factType,
    category: record.category,
    occurredAt: record.occurredAt === undefined ? undefined : timestampFromMs(record.occurredAt),
    retainedAt: timestampFromMs(record.validFrom),
    recallCount: Math.min(record.recallCount, MAX_INT32),
    source: record.source,
    sessionId: record.sessionId,
    documentId: record.documentId,
    timeZone: record.timeZone,
    derivedFrom: [...record.derivedFrom],
    dates: dates.map((date) => ({
      phrase: record.text.slice(date.start, date.end),
      firstDay: formatDay(date.firstDay),
      lastDay: formatDay(date.lastDay),
    })),
  };
}

export function toMemory(record: MemoryRecord): Memory {
  return create(MemorySchema, {
    ...sharedFields(record, { start: 0, end: record.text.length }),
    contentType: record.contentType,
    importance: record.importance,
    version: record.version,
  });
}

function explanationOf(memory: RankedMemory): MessageInitShape<typeof ExplanationSchema> {
  return {
    arms: [...memory.arms],
    relevance: memory.relevance,
    path: memory.path && { memoryIds: [...memory.path.memoryIds], strength: memory.path.strength },
    signals: SIGNAL_NAMES.filter((name) => memory.signals[name] !== 0).map((name) => ({
      name,
      value: memory.signals[name],
      weight: memory.weighting.weights[name],
    })),
  };
}

export function toHit(memory: RankedMemory, passage: Span, explain: boolean): Hit {
  return create(HitSchema, {
    ...sharedFields(memory.record, passage),
    score: memory.score,
    partial: passage.end - passage.start < memory.record.text.length,
    explanation: explain ? explanationOf(memory) : undefined,
  });
}
