import type { Author } from "../spi/caller.js";
import type { NewEvent } from "../spi/event-types.js";
import { STILL_CURRENT } from "../spi/index-entry.js";
import { findArchivedDocument, unlistArchived } from "./archive.js";
import { appendAudit } from "./audit/append-audit.js";
import { openBank } from "./banks.js";
import { retireDependants } from "./derivation/lineage.js";
import { isDerived } from "./derivation/origin.js";
import { insertEmbedding } from "./embeddings.js";
import { appendEvents } from "./events/append-events.js";
import { toStoredEvent } from "./events/stored-event.js";
import { isNamed } from "./filter-sql.js";
import { isHeld, legalHold, recordBlocked } from "./holds.js";
import type { Session } from "./ledger.js";
import { prepareInsert } from "./prepare-query.js";
import { type Embedding, type MemoryDraft, type MemoryVersion, toRow } from "./records.js";
import { updateStatistics } from "./term-statistics.js";

const insertVersion = prepareInsert("memories");

export interface NewVersion {
  readonly id: string;
  readonly draft: MemoryDraft;
  /** Both absent when the model could not be used. */
  readonly category: string | undefined;
  readonly embedding: Embedding | undefined;
  /** The current version that this one takes over from. */
  readonly replaces?: MemoryVersion | undefined;
  /** The archived version that it follows. That of a document is found without this. */
  readonly revives?: MemoryVersion | undefined;
  /** Where an imported version stands, which for any other the writer decides. */
  readonly placement?: Pick<
    MemoryVersion,
    "memoryId" | "version" | "turn" | "validFrom" | "validUntil"
  >;
}

/** A version that has been stored. */
export interface WrittenVersion {
  readonly version: MemoryVersion;
  readonly embedding: Embedding | undefined;
  /** The version that it follows. */
  readonly previous?: MemoryVersion | undefined;
}

/** Adds versions to one bank, which it holds locked, within one transaction. */
export interface BankWriter {
  /** What `add` has stored so far, in order. */
  readonly written: readonly WrittenVersion[];
  /** The bank's clock, by which this transaction's versions begin and end. */
  readonly writtenAt: number;
  /** The number of a conversation's latest turn, or 0. */
  lastTurn(sessionId: string): Promise<number>;
  /**
   * Later queries of the same transaction see the version at once. If a hold forbids the
   * replacement it throws a `ServiceError`, having written nothing, and `finish` audits that.
   * A document that is archived gets its next version, and so leaves the archive.
   */
  add(version: NewVersion): Promise<MemoryVersion>;
  /** Puts an event in the bank's stream, after those of the versions added so far. */
  announce(event: NewEvent): void;
  /**
   * Updates the bank's counts, audit log and events, and retires what was derived from the replaced versions.
   * Returns the ids of the versions added or ended.
   */
  finish(): Promise<string[]>;
}

export async function openBankWriter(
  session: Session,
  bankId: string,
  now: number,
  author: Author,
): Promise<BankWriter> {
  const { db } = session;
  const bank = await openBank(session, bankId, now, author);
  const added: MemoryVersion[] = [];
  const written: WrittenVersion[] = [];
  const removed: MemoryVersion[] = [];
  const events: NewEvent[] = [];
  const blockedIds = new Set<string>();

  /** Of the conversations that were asked about. Nobody else adds to them while the bank is locked. */
  const lastTurns = new Map<string, number>();

  async function lastTurn(sessionId: string): Promise<number> {
    const known = lastTurns.get(sessionId);
    if (known !== undefined) {
      return known;
    }
    const last = await db
      .selectFrom("memories")
      .select("turn")
      .where("bank_id", "=", bankId)
      .where(isNamed("session_id", sessionId))
      .orderBy("turn", "desc")
      .limit(1)
      .executeTakeFirst();
    lastTurns.set(sessionId, last?.turn ?? 0);
    return last?.turn ?? 0;
  }

  async function chooseTurn(draft: MemoryDraft, previous?: MemoryVersion): Promise<number> {
    if (previous?.sessionId === draft.sessionId) {
      return previous.turn;
    }
    // A derived memory belongs to its source's conversation, and is no turn of it.
    return draft.sessionId === "" || isDerived(draft) ? 0 : (await lastTurn(draft.sessionId)) + 1;
  }

  async function retire(version: MemoryVersion): Promise<void> {
    await db
      .updateTable("memories")
      .set((eb) => ({ valid_until: bank.written_at, revision: eb("revision", "+", 1) }))
      .where("bank_id", "=", bankId)
      .where("id", "=", version.id)
      .execute();
    removed.push(version);
  }

  async function findPrevious({ draft, replaces }: NewVersion): Promise<MemoryVersion | undefined> {
    if (replaces !== undefined || draft.documentId === "" || isDerived(draft)) {
      return replaces;
    }
    return findArchivedDocument(session, bankId, draft.documentId);
  }

  async function add(next: NewVersion): Promise<MemoryVersion> {
    const previous = next.revives ?? (await findPrevious(next));
    if (previous !== undefined && (await isHeld(session, bankId))) {
      blockedIds.add(previous.memoryId);
      throw legalHold();
    }
    const version: MemoryVersion = {
      ...next.draft,
      bankId,
      id: next.id,
      memoryId: previous?.memoryId ?? next.id,
      version: (previous?.version ?? 0) + 1,
      sequence: bank.last_sequence + added.length + 1,
      revision: 1,
      turn: next.placement?.turn ?? (await chooseTurn(next.draft, previous)),
      category: next.category ?? "",
      validFrom: bank.written_at,
      validUntil: STILL_CURRENT,
      ...next.placement,
    };
    if (next.replaces !== undefined) {
      await retire(next.replaces);
    } else if (previous !== undefined) {
      await unlistArchived(session, bankId, [previous.memoryId]);
    }
    await insertVersion(session, toRow(version));
    if (next.embedding !== undefined) {
      await insertEmbedding(session, bankId, version.id, next.embedding);
    }
    if (version.turn > (lastTurns.get(version.sessionId) ?? Number.POSITIVE_INFINITY)) {
      lastTurns.set(version.sessionId, version.turn);
    }
    added.push(version);
    events.push(toStoredEvent(version));
    written.push({ version, embedding: next.embedding, previous });
    return version;
  }

  async function audit(): Promise<void> {
    const event = { bankId, author, at: now };
    for (const [type, versions] of [
      ["memory.created", added.filter(({ version }) => version === 1)],
      ["memory.updated", added.filter(({ version }) => version > 1)],
    ] as const) {
      if (versions.length > 0) {
        const memoryIds = versions.map((version) => version.memoryId);
        await appendAudit(session, { ...event, type, memoryIds });
      }
    }
    if (blockedIds.size > 0) {
      await recordBlocked(session, "replace", { ...event, memoryIds: [...blockedIds] });
    }
  }

  async function finish(): Promise<string[]> {
    await audit();
    await appendEvents(session, { bankId, author, at: now }, events);
    if (added.length > 0) {
      const current = added.filter(({ validUntil }) => validUntil === STILL_CURRENT);
      await updateStatistics(session, bankId, { added: current, removed });
      const latestSaidAt = Math.max(
        bank.latest_said_at ?? Number.NEGATIVE_INFINITY,
        ...added.map((version) => version.saidAt),
      );
      await db
        .updateTable("banks")
        .set({ last_sequence: bank.last_sequence + added.length, latest_said_at: latestSaidAt })
        .where("id", "=", bankId)
        .execute();
    }
    const removedIds = removed.map((version) => version.id);
    const retiredIds = await retireDependants(session, bank, removedIds);
    return [...new Set([...added.map((version) => version.id), ...removedIds, ...retiredIds])];
  }

  return {
    written,
    writtenAt: bank.written_at,
    lastTurn,
    add,
    announce: (event) => void events.push(event),
    finish,
  };
}
