import { lockBank } from "../ledger/banks.js";
import { insertChanges } from "../ledger/changes.js";
import { insertEmbedding, updateCategory } from "../ledger/embeddings.js";
import type { Ledger, Session } from "../ledger/ledger.js";
import { insertTasks } from "../ledger/outbox-tasks.js";
import { loadRevisions, loadVersions } from "../ledger/read-memories.js";
import type { EmbeddedRecord, Embedding } from "../ledger/records.js";
import type { ModelSource } from "../pipeline/embedding/model-supervisor.js";
import type { ReadyModel } from "../pipeline/embedding/ready-model.js";
import { linkByContent } from "../pipeline/learning/link-by-content.js";
import type { LearningSettings } from "../pipeline/learning/settings.js";
import type { Policies } from "../policy/policies.js";
import { STILL_CURRENT } from "../spi/index-entry.js";
import type { VectorStore } from "../spi/vector-store.js";
import { toVectorEntries } from "./index-entries.js";
import { type IndexTarget, revisionsOf } from "./index-targets.js";

export interface SemanticTargetOptions {
  readonly ledger: Ledger;
  readonly store: VectorStore;
  readonly models: ModelSource;
  readonly policies: Policies;
  readonly learning: LearningSettings;
  /** The other targets, which must hear when a memory's category changes. */
  readonly others: readonly IndexTarget[];
  readonly now: () => number;
}

interface Correction {
  readonly id: string;
  /** Absent if the ledger has it. */
  readonly embedding?: Embedding;
  readonly category: string;
}

/** The vector index. It also embeds what the current model has not seen, and corrects categories. */
export function createSemanticTarget(options: SemanticTargetOptions): IndexTarget {
  const { ledger, store, models } = options;

  /** A memory that was stored with no vector has yet to be linked to those that it is like. */
  async function linkLate(
    session: Session,
    bankId: string,
    corrections: readonly Correction[],
  ): Promise<void> {
    const embeddings = new Map(
      corrections.flatMap(({ id, embedding }) => (embedding ? [[id, embedding]] : [])),
    );
    const versions = await loadVersions(session, { bankId }, [...embeddings.keys()]);
    const written = versions
      .filter(({ validUntil }) => validUntil === STILL_CURRENT)
      .sort((left, right) => left.sequence - right.sequence)
      .map((version) => ({ version, embedding: embeddings.get(version.id) }));
    await linkByContent(
      session,
      { bankId, settings: options.learning, now: options.now() },
      written,
    );
  }

  /** Stores the embeddings that are new, and the categories that differ from the ledger's. */
  function record(bankId: string, corrections: readonly Correction[]): Promise<void> {
    return ledger.write(async (session) => {
      await lockBank(session, bankId, options.now());
      // A memory that was forgotten while the model ran must leave no vector behind.
      const ids = corrections.map(({ id }) => id);
      const existing = await loadRevisions(session, bankId, ids);
      const versionIds: string[] = [];
      for (const { id, embedding, category } of corrections.filter(({ id }) => existing.has(id))) {
        if (embedding !== undefined) {
          await insertEmbedding(session, bankId, id, embedding);
        }
        if (await updateCategory(session, bankId, id, category)) {
          versionIds.push(id);
        }
      }
      await linkLate(session, bankId, corrections);
      if (ledger.isShared) {
        await insertChanges(session, bankId, [...existing.keys()], options.now());
      }
      for (const { name } of options.others) {
        await insertTasks(session, { target: name, bankId, versionIds }, options.now());
      }
    });
  }

  /** Embeds what has no vectors, and holds the rest against the bank's present anchors. */
  async function findCorrections(
    bankId: string,
    records: readonly EmbeddedRecord[],
    model: ReadyModel,
    signal: AbortSignal,
  ): Promise<Correction[]> {
    const classify = await model.classifierFor(await options.policies.forBank(bankId), signal);
    const missing = records.filter(({ embedding }) => embedding === undefined);
    const results = missing.length > 0 ? await model.embedDocuments(missing, signal) : [];
    const embedded = missing.flatMap(({ id }, index) => {
      const embedding = results[index]?.embedding;
      return embedding ? { id, embedding, category: classify(embedding) } : [];
    });
    const reclassified = records.flatMap(({ id, embedding, category: stored }) => {
      const category = embedding ? classify(embedding) : stored;
      return category === stored ? [] : { id, category };
    });
    return [...embedded, ...reclassified];
  }

  return {
    name: "semantic",
    store,
    isReady: () => models.current() !== undefined,
    async prepare(signal) {
      const model = models.require();
      return `${model.id} in ${await store.prepare(model, signal)}`;
    },
    scan: async (cursor, signal) => store.scan(models.require(), cursor, signal),
    async upsert(bankId, ids, signal) {
      const load = (model?: string): Promise<EmbeddedRecord[]> =>
        ledger.read((session) => loadVersions(session, { bankId, model }, ids));
      let records = await load(models.current()?.id);
      if (records.length === 0) {
        return new Map();
      }
      const model = models.require();
      const corrections = await findCorrections(bankId, records, model, signal);
      if (corrections.length > 0) {
        await record(bankId, corrections);
        records = await load(model.id);
      }
      await store.upsert(bankId, model, toVectorEntries(records), signal);
      return revisionsOf(records);
    },
  };
}
