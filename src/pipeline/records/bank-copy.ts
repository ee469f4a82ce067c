import type { EmbeddedRecord } from "../../ledger/records.js";
import type { Usage } from "../../ledger/usage.js";
import { STILL_CURRENT } from "../../spi/index-entry.js";
import { type Profile, toProfile } from "../ranking/profile.js";
import { priorsOf } from "../ranking/turn-priors.js";
import type { BankRecords } from "./bank-records.js";
import { createConversations } from "./conversations.js";

/** About what the objects of a version, and of each of its chunks and labels, take on the heap. */
const OVERHEAD_BYTES = { version: 1300, chunk: 300, label: 80 };

/** The current versions of one bank, in memory. */
export interface BankCopy extends BankRecords {
  /** An estimate of the memory that it takes. */
  bytes(): number;
  /** A version that is not current is passed over. */
  add(record: EmbeddedRecord): void;
  remove(id: string): void;
  setUsage(memoryId: string, usage: Usage | undefined): void;
}

function sizeOf(record: EmbeddedRecord): number {
  const { text, terms, embedding, tags, links, dates, metadata, metadataTokens } = record;
  const arrays = [...(embedding?.vectors ?? []), ...(embedding?.signs ?? [])];
  const labelCount = tags.length + links.length + dates.length + metadataTokens.length;
  const metadataLength = metadataTokens.length > 0 ? JSON.stringify(metadata).length : 0;
  return (
    OVERHEAD_BYTES.version +
    labelCount * OVERHEAD_BYTES.label +
    arrays.reduce((sum, array) => sum + array.byteLength + OVERHEAD_BYTES.chunk, 0) +
    Buffer.byteLength(text) +
    Buffer.byteLength(terms) +
    metadataLength
  );
}

export function createBankCopy(): BankCopy {
  const byId = new Map<string, Profile>();
  const byMemory = new Map<string, Profile>();
  const conversations = createConversations();
  let bytes = 0;

  function remove(id: string): void {
    const profile = byId.get(id);
    if (profile === undefined) {
      return;
    }
    const { memoryId } = profile.record;
    bytes -= sizeOf(profile.record);
    byId.delete(id);
    // Its successor may have taken its place already.
    if (byMemory.get(memoryId) === profile) {
      byMemory.delete(memoryId);
    }
    conversations.remove(profile);
  }

  function add(record: EmbeddedRecord): void {
    remove(record.id);
    if (record.validUntil === STILL_CURRENT) {
      const profile = toProfile(record);
      byId.set(record.id, profile);
      byMemory.set(record.memoryId, profile);
      conversations.add(profile);
      // Now, so that no recall has to.
      priorsOf(profile);
      bytes += sizeOf(record);
    }
  }

  function setUsage(memoryId: string, usage: Usage | undefined): void {
    const profile = byMemory.get(memoryId);
    if (profile !== undefined) {
      const { recallCount = 0, feedback = 0 } = usage ?? {};
      profile.record = { ...profile.record, recallCount, feedback };
    }
  }

  const findAll = (profiles: ReadonlyMap<string, Profile>, keys: readonly string[]): Profile[] =>
    keys.map((key) => profiles.get(key)).filter((profile) => profile !== undefined);

  return {
    bytes: () => bytes,
    add,
    remove,
    setUsage,
    versions: async (ids) => findAll(byId, ids),
    memories: async (memoryIds) => findAll(byMemory, memoryIds),
    turns: async () => conversations.find,
  };
}
