import type { EmbeddingModel } from "../../spi/embedder.js";
import type { VectorEntry, VectorStore } from "../../spi/vector-store.js";
import {
  createResidentBanks,
  type EntryPage,
  IN_MEMORY,
  type ResidentBanks,
} from "./resident-banks.js";
import { createVectorMatrix, type VectorMatrix } from "./vector-matrix.js";

/** An `EntrySource` for each model. */
export type VectorSource = (
  bankId: string,
  cursor: number | undefined,
  model: EmbeddingModel,
) => AsyncIterable<EntryPage<VectorEntry>>;

/** Exact SIMD search in this process's memory. It writes no file, so there is none to erase. */
export function createEmbeddedVectorStore(source: VectorSource, idleMs?: number): VectorStore {
  const banksByModel = new Map<string, ResidentBanks<VectorEntry, VectorMatrix>>();

  function banksOf(model: EmbeddingModel): ResidentBanks<VectorEntry, VectorMatrix> {
    const banks =
      banksByModel.get(model.id) ??
      createResidentBanks(
        (bankId, cursor) => source(bankId, cursor, model),
        () => createVectorMatrix(model.dimensions),
        idleMs,
      );
    banksByModel.set(model.id, banks);
    return banks;
  }

  return {
    capabilities: IN_MEMORY.capabilities,
    prepare: (_model, signal) => IN_MEMORY.prepare(signal),
    scan: (_model, cursor, signal) => IN_MEMORY.scan(cursor, signal),
    upsert: (bankId, model, entries, signal) => banksOf(model).upsert(bankId, entries, signal),
    async remove(bankId, ids, signal) {
      signal.throwIfAborted();
      await Promise.all(
        [...banksByModel.values()].map((banks) => banks.remove(bankId, ids, signal)),
      );
    },
    async search({ bankId, model, vector, filter, limit }, signal) {
      const matrix = await banksOf(model).open(bankId, signal);
      return matrix.search(vector, filter, limit);
    },
    async close() {
      await Promise.all([...banksByModel.values()].map((banks) => banks.close()));
    },
  };
}
