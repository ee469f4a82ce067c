import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { lockBank } from "../ledger/banks.js";
import { insertEmbedding, updateCategory } from "../ledger/embeddings.js";
import type { Ledger } from "../ledger/ledger.js";
import { insertTasks } from "../ledger/outbox-tasks.js";
import { loadPage, loadRevisions, loadVersions, type Scope } from "../ledger/read-memories.js";
import type { EmbeddedRecord } from "../ledger/records.js";
import type { ModelSource } from "../pipeline/embedding/model-supervisor.js";
import type { ReadyModel } from "../pipeline/embedding/ready-model.js";
import type { EntryAttributes, IndexStore } from "../spi/index-entry.js";
import type { KeywordEntry, KeywordStore } from "../spi/keyword-store.js";
import type { VectorEntry, VectorStore } from "../spi/vector-store.js";

/** Small enough that reading one page does not hold up other calls. */
const PAGE_SIZE = 256;

/** An index that follows the ledger. Its name is stored in the outbox and shown in `degraded`. */
export interface IndexTarget {
  readonly name: string;
  readonly store: IndexStore;
  /** False while it is known that `upsert` cannot work. */
  isReady(): boolean;
  /** Indexes those of the versions that exist, and returns the revision that it saw of each. */
  upsert(bankId: string, ids: readonly string[], signal: AbortSignal): Promise<Map<string, number>>;
}

/** A copy, so that an index that keeps it does not keep the text too. */
function attributesOf(record: EntryAttributes): EntryAttributes {
  const { tags, factType, category, sessionId, metadataTokens, saidAt, validFrom, validUntil } =
    record;
  return { tags, factType, category, sessionId, metadataTokens, saidAt, validFrom, validUntil };
}

export function toKeywordEntries(records: readonly EmbeddedRecord[]): KeywordEntry[] {
  return records.map((record) => ({
    id: record.id,
    attributes: attributesOf(record),
    terms: record.terms === "" ? [] : record.terms.split(" "),
  }));
}

/** Leaves out the versions that have no embedding. */
export function toVectorEntries(records: readonly EmbeddedRecord[]): VectorEntry[] {
  return records.flatMap((record) =>
    record.embedding === undefined
      ? []
      : { id: record.id, attributes: attributesOf(record), vectors: record.embedding.vectors },
  );
}

/** Reads every version of a bank as index entries, a page at a time. */
export async function* readEntries<Entry>(
  ledger: Ledger,
  scope: Scope,
  toEntries: (records: readonly EmbeddedRecord[]) => Entry[],
): AsyncIterable<Entry[]> {
  for (let after = 0; ; ) {
    const page = await ledger.read((session) =>
      loadPage(session, scope, { after, limit: PAGE_SIZE }),
    );
    yield toEntries(page);
    const last = page[PAGE_SIZE - 1];
    if (last === undefined) {
      return;
    }
    after = last.sequence;
    await yieldToEventLoop();
  }
}

function revisionsOf(records: readonly EmbeddedRecord[]): Map<string, number> {
  return new Map(records.map((record) => [record.id, record.revision]));
}

export function createKeywordTarget(ledger: Ledger, store: KeywordStore): IndexTarget {
  return {
    name: "keyword",
    store,
    isReady: () => true,
    async upsert(bankId, ids, signal) {
      const records = await ledger.read((session) => loadVersions(session, { bankId }, ids));
      if (records.length > 0) {
        await store.upsert(bankId, toKeywordEntries(records), signal);
      }
      return revisionsOf(records);
    },
  };
}

export interface SemanticTargetOptions {
  readonly ledger: Ledger;
  readonly store: VectorStore;
  readonly models: ModelSource;
  /** The other targets, which must hear when a late embedding changes a memory's category. */
  readonly others: readonly IndexTarget[];
  readonly now: () => number;
}

/** The vector index. It also embeds the versions that the current model has not seen. */
export function createSemanticTarget(options: SemanticTargetOptions): IndexTarget {
  const { ledger, store, models } = options;

  async function embedLate(
    bankId: string,
    records: readonly EmbeddedRecord[],
    model: ReadyModel,
    signal: AbortSignal,
  ): Promise<void> {
    const results = await model.embedDocuments(records, signal);
    await ledger.write(async (session) => {
      await lockBank(session, bankId, options.now());
      // A memory that was forgotten while the model ran must leave no vector behind.
      const existing = await loadRevisions(session, bankId, [...revisionsOf(records).keys()]);
      const versionIds: string[] = [];
      for (const [index, { id }] of records.entries()) {
        const result = results[index];
        if (result !== undefined && existing.has(id)) {
          await insertEmbedding(session, bankId, id, result.embedding);
          if (await updateCategory(session, bankId, id, result.category)) {
            versionIds.push(id);
          }
        }
      }
      for (const { name } of options.others) {
        await insertTasks(session, { target: name, bankId, versionIds });
      }
    });
  }

  return {
    name: "semantic",
    store,
    isReady: () => models.current() !== undefined,
    async upsert(bankId, ids, signal) {
      const load = (model?: string): Promise<EmbeddedRecord[]> =>
        ledger.read((session) => loadVersions(session, { bankId, model }, ids));
      let records = await load(models.current()?.id);
      if (records.length === 0) {
        return new Map();
      }
      const model = models.require();
      const missing = records.filter((record) => record.embedding === undefined);
      if (missing.length > 0) {
        await embedLate(bankId, missing, model, signal);
        records = await load(model.id);
      }
      await store.upsert(bankId, model, toVectorEntries(records), signal);
      return revisionsOf(records);
    },
  };
}
