import type { EmbeddingModel } from "../../spi/embedder.js";
import type { VectorEntry, VectorStore } from "../../spi/vector-store.js";
import { createResidentBanks, type ResidentBanks } from "./resident-banks.js";
import { createVectorMatrix, type VectorMatrix } from "./vector-matrix.js";

/** Reads all that a bank holds for one model, a page at a time. */
export type VectorSource = (bankId: string, model: EmbeddingModel) => AsyncIterable<VectorEntry[]>;

/**
 * Exact SIMD search in this process's memory. It writes no file: each bank is loaded from `source`
 * on first use, so there is nothing to drift, to back up or to erase.
 */
export function createEmbeddedVectorStore(source: VectorSource): VectorStore {
  const banksByModel = new Map<string, ResidentBanks<VectorMatrix>>();

  function open(bankId: string, model: EmbeddingModel): Promise<VectorMatrix> {
    const banks = banksByModel.get(model.id) ?? createResidentBanks();
    banksByModel.set(model.id, banks);
    return banks.open(bankId, async () => {
      const matrix = createVectorMatrix(model.dimensions);
      for await (const page of source(bankId, model)) {
        page.forEach(matrix.upsert);
      }
      return matrix;
    });
  }

  return {
    async upsert(bankId, model, entries) {
      const matrix = await open(bankId, model);
      entries.forEach(matrix.upsert);
    },
    async remove(bankId, ids) {
      for (const banks of banksByModel.values()) {
        const matrix = await banks.peek(bankId);
        for (const id of ids) {
          matrix?.remove(id);
        }
      }
    },
    async search({ bankId, model, vector, filter, limit }) {
      const matrix = await open(bankId, model);
      return matrix.search(vector, filter, limit);
    },
    async close() {
      for (const banks of banksByModel.values()) {
        banks.clear();
      }
    },
  };
}
