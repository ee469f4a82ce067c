import { isDeepStrictEqual } from "node:util";
import type { MemoryContent, MemoryDraft } from "../../ledger/records.js";

export type Sources<Source> = readonly [Source, ...Source[]];

/** The source that was said last, whose time a derived memory takes. */
export function latestOf<Source extends MemoryDraft>(sources: Sources<Source>): Source {
  return sources.reduce((latest, source) => (source.saidAt > latest.saidAt ? source : latest));
}

/**
 * The content of a derived memory. It has only the labels that all its sources share, so a filter on
 * a label finds it only where it would find every one of them.
 */
export function inheritContent(text: string, sources: Sources<MemoryDraft>): MemoryContent {
  const latest = latestOf(sources);
  const shared = (key: "source" | "sessionId" | "documentId"): string =>
    sources.every((source) => source[key] === latest[key]) ? latest[key] : "";
  const metadata = Object.entries(latest.metadata).filter(([key, value]) =>
    sources.every((source) => isDeepStrictEqual(source.metadata[key], value)),
  );
  return {
    text,
    metadata: Object.fromEntries(metadata),
    tags: latest.tags.filter((tag) => sources.every((source) => source.tags.includes(tag))),
    contentType: latest.contentType,
    factType: latest.factType,
    occurredAt: latest.occurredAt,
    timeZone: latest.timeZone,
    source: shared("source"),
    sessionId: shared("sessionId"),
    documentId: shared("documentId"),
    importance: Math.max(...sources.map((source) => source.importance)),
  };
}
