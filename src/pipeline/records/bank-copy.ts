import type { EmbeddedRecord } from "../../ledger/records.js";
import type { Usage } from "../../ledger/usage.js";
import { STILL_CURRENT } from "../../spi/index-entry.js";
import { type Profile, toProfile, traitsOf } from "../ranking/traits.js";
import type { BankRecords, FindTurn } from "./bank-records.js";

/** About what the objects of a version, and of each of its chunks and labels, take on the heap. */
const OVERHEAD_BYTES = { version: 1100, chunk: 300, label: 80 };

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
  const sessions = new Map<string, Map<number, Profile>>();
  let bytes = 0;

  function place(profile: Profile): void {
    const { id, memoryId, sessionId, turn } = profile.record;
    byId.set(id, profile);
    byMemory.set(memoryId, profile);
    if (turn > 0) {
      const turns = sessions.get(sessionId) ?? new Map<number, Profile>();
      sessions.set(sessionId, turns.set(turn, profile));
    }
  }

  function remove(id: string): void {
    const profile = byId.get(id);
    if (profile === undefined) {
      return;
    }
    const { memoryId, sessionId, turn } = profile.record;
    bytes -= sizeOf(profile.record);
    byId.delete(id);
    // Its successor may have taken its places already.
    if (byMemory.get(memoryId) === profile) {
      byMemory.delete(memoryId);
    }
    const turns = sessions.get(sessionId);
    if (turns?.get(turn) === profile && turns.delete(turn) && turns.size === 0) {
      sessions.delete(sessionId);
    }
  }

  function add(record: EmbeddedRecord): void {
    remove(record.id);
    if (record.validUntil === STILL_CURRENT) {
      const profile = toProfile(record);
      traitsOf(profile);
      place(profile);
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
  const findTurn: FindTurn = (sessionId, turn) => sessions.get(sessionId)?.get(turn);

  return {
    bytes: () => bytes,
    add,
    remove,
    setUsage,
    versions: async (ids) => findAll(byId, ids),
    memories: async (memoryIds) => findAll(byMemory, memoryIds),
    turns: async () => findTurn,
  };
}
