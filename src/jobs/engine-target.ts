import { notConfigured } from "../errors/service-error.js";
import type { Ledger } from "../ledger/ledger.js";
import { loadVersions } from "../ledger/read-memories.js";
import type { EmbeddedRecord } from "../ledger/records.js";
import { ENGINE_INDEX, type Engine, type EngineMemory } from "../spi/engine.js";
import type { Logger } from "../telemetry/logger.js";
import { attributesOf } from "./index-entries.js";
import { type IndexTarget, revisionsOf } from "./index-targets.js";

export interface EngineTargetOptions {
  readonly ledger: Ledger;
  readonly engine: Engine;
  readonly logger: Logger;
}

/** Splits no character. */
function cutToBytes(text: string, maxBytes: number): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(maxBytes)).read);
}

/** The engine, as the one index that follows the ledger. */
export function createEngineTarget({ ledger, engine, logger }: EngineTargetOptions): IndexTarget {
  /** Retain refuses a text past the engine's limit, but the ledger may hold one from before. */
  function fitText({ bankId, memoryId, text }: EmbeddedRecord): string {
    const { maxRetainBytes } = engine.capabilities;
    if (Buffer.byteLength(text) <= maxRetainBytes) {
      return text;
    }
    logger.warn(
      { bank_id: bankId, memory_id: memoryId, max_retain_bytes: maxRetainBytes },
      "A memory is longer than the engine takes, so only its start can be searched",
    );
    return cutToBytes(text, maxRetainBytes);
  }

  function toMemory(record: EmbeddedRecord): EngineMemory {
    const attributes = attributesOf(record);
    const { id, metadata, contentType, source } = record;
    return { id, attributes, text: fitText(record), metadata, contentType, source };
  }

  return {
    name: ENGINE_INDEX,
    store: engine,
    isOpaque: true,
    isReady: () => true,
    prepare: (signal) => engine.prepare(signal),
    scan: async () => ({ stamps: [] }),
    async upsert(bankId, ids, signal) {
      const records = await ledger.read((session) => loadVersions(session, { bankId }, ids));
      if (records.length > 0) {
        await engine.retain(bankId, records.map(toMemory), signal);
      }
      return revisionsOf(records);
    },
    requireErasure() {
      if (!engine.capabilities.forget) {
        throw notConfigured("The engine cannot forget, so nothing has been erased");
      }
    },
  };
}
