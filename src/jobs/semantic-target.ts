import { lockBank } from "../ledger/banks.js";
import { insertChanges } from "../ledger/changes.js";
import { insertEmbedding, updateCategory } from "../ledger/embeddings.js";
import type { Ledger } from "../ledger/ledger.js";
import { insertTasks } from "../ledger/outbox-tasks.js";
import { loadRevisions, loadVersions } from "../ledger/read-memories.js";
import type { EmbeddedRecord } from "../ledger/records.js";
import type { ModelSource } from "../pipeline/embedding/model-supervisor.js";
import type { ReadyModel } from "../pipeline/embedding/ready-model.js";
import type { VectorStore } from "../spi/vector-store.js";
import { toVectorEntries } from "./index-entries.js";
import { type IndexTarget, revisionsOf } from "./index-targets.js";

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
      if (ledger.isShared) {
        await insertChanges(session, bankId, [...existing.keys()], options.now());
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
