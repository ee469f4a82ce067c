import type { Ledger } from "../../ledger/ledger.js";
import {
  loadMemories,
  loadTurns,
  loadVersions,
  type Scope,
  type Turn,
} from "../../ledger/read-memories.js";
import type { EmbeddedRecord } from "../../ledger/records.js";
import { matchesFilter } from "../../spi/index-entry.js";
import { type Profile, toProfile } from "../ranking/profile.js";
import { createConversations, type FindTurn } from "./conversations.js";

/** The turns from `first` to `last` of a conversation. */
export interface Stretch {
  readonly sessionId: string;
  readonly first: number;
  readonly last: number;
}

/** What one recall reads of one bank's memories. A version is the same object each time. */
export interface BankRecords {
  /** Versions that are not valid at the recall's instant are left out, as unknown ids are. */
  versions(ids: readonly string[]): Promise<Profile[]>;
  /** The valid version of each of these memories. */
  memories(memoryIds: readonly string[]): Promise<Profile[]>;
  /** Makes at least the turns of these stretches ready to be found, and known to their neighbours. */
  turns(stretches: () => Stretch[]): Promise<FindTurn>;
}

/** Gives a bank's records as they are now, or were at `asOf`. */
export type OpenRecords = (scope: Scope, asOf: number | undefined) => Promise<BankRecords>;

/** Reads records from the ledger, as they are asked for. */
export function readRecords(ledger: Ledger, scope: Scope, asOf: number | undefined): BankRecords {
  const conversations = createConversations();

  function missingTurns(stretches: readonly Stretch[]): Turn[] {
    const missing = new Map<string, Turn>();
    for (const { sessionId, first, last } of stretches) {
      for (let turn = first; turn <= last; turn++) {
        if (conversations.find(sessionId, turn) === undefined) {
          missing.set(`${turn} ${sessionId}`, [sessionId, turn]);
        }
      }
    }
    return [...missing.values()];
  }

  function remember(records: readonly EmbeddedRecord[]): Profile[] {
    return records
      .filter((record) => matchesFilter(record, { asOf }))
      .map((record) => {
        const known = conversations.find(record.sessionId, record.turn);
        if (known?.record.id === record.id) {
          return known;
        }
        const profile = toProfile(record);
        conversations.add(profile);
        return profile;
      });
  }

  return {
    versions: (ids) => ledger.read((session) => loadVersions(session, scope, ids)).then(remember),
    memories: (ids) =>
      ledger.read((session) => loadMemories(session, scope, ids, asOf)).then(remember),
    async turns(stretches) {
      const wanted = missingTurns(stretches());
      if (wanted.length > 0) {
        remember(await ledger.read((session) => loadTurns(session, scope, wanted, asOf)));
      }
      return conversations.find;
    },
  };
}
