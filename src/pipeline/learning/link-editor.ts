import type { Session } from "../../ledger/ledger.js";
import { type Link, type LinkReason, loadLinks, reasonBit, saveLinks } from "../../ledger/links.js";
import { clampWeight, currentWeight, heaviestFirst } from "./decay.js";
import type { LearningScope } from "./settings.js";

/** Bounds the work at a hub, and the size of a row. The lightest link makes way for a new one. */
export const MAX_LINKS = 16;

export interface LinkChange {
  readonly reason: LinkReason;
  /** Gives the new weight from the current one, which is undefined for a new link. */
  weigh(current: number | undefined): number;
  readonly coOccurrences?: number;
}

/** Changes links in memory, always at both ends, and saves them in a few statements. */
export interface LinkEditor {
  /** Reads the links of memories. Both ends of a link must be read before it is changed. */
  load(memoryIds: readonly string[]): Promise<void>;
  linksOf(memoryId: string): readonly Link[];
  change(from: string, to: string, change: LinkChange): void;
  /** Sets a link as it was in an archive. */
  restore(from: string, link: Link): void;
  /** Takes reasons from a link, and removes it if it has none left. */
  withdraw(from: string, to: string, reasons: readonly LinkReason[]): void;
  save(): Promise<void>;
}

/** The bank must be locked. */
export function createLinkEditor(session: Session, scope: LearningScope): LinkEditor {
  const { bankId, settings, now } = scope;
  const lists = new Map<string, readonly Link[]>();
  const changedIds = new Set<string>();
  const linksOf = (memoryId: string): readonly Link[] => lists.get(memoryId) ?? [];
  const find = (from: string, to: string): Link | undefined =>
    linksOf(from).find(({ memoryId }) => memoryId === to);

  async function load(memoryIds: readonly string[]): Promise<void> {
    const unread = memoryIds.filter((memoryId) => !lists.has(memoryId));
    for (const [memoryId, links] of await loadLinks(session, bankId, unread)) {
      lists.set(memoryId, links);
    }
  }

  function put(from: string, to: string, link: Link | undefined): void {
    for (const [end, memoryId] of [
      [from, to],
      [to, from],
    ] as const) {
      const others = linksOf(end).filter((each) => each.memoryId !== memoryId);
      lists.set(end, link === undefined ? others : [...others, { ...link, memoryId }]);
      changedIds.add(end);
    }
  }

  return {
    load,
    linksOf,
    change(from, to, { reason, weigh, coOccurrences = 0 }) {
      const old = find(from, to);
      put(from, to, {
        memoryId: to,
        weight: clampWeight(weigh(old && currentWeight(old, scope)), settings),
        coOccurrences: (old?.coOccurrences ?? 0) + coOccurrences,
        updatedAt: now,
        reasons: (old?.reasons ?? 0) | reasonBit(reason),
      });
    },
    restore: (from, link) => put(from, link.memoryId, link),
    withdraw(from, to, withdrawn) {
      const old = find(from, to);
      const reasons = withdrawn.reduce((rest, each) => rest & ~reasonBit(each), old?.reasons ?? 0);
      put(from, to, old && reasons !== 0 ? { ...old, reasons } : undefined);
    },
    async save() {
      const surplus = [...changedIds]
        .filter((from) => linksOf(from).length > MAX_LINKS)
        .flatMap((from) =>
          heaviestFirst(linksOf(from), scope)
            .slice(MAX_LINKS)
            .map(({ memoryId }) => ({ from, to: memoryId })),
        );
      await load(surplus.map(({ to }) => to));
      for (const { from, to } of surplus) {
        put(from, to, undefined);
      }
      await saveLinks(session, bankId, new Map([...changedIds].map((id) => [id, linksOf(id)])));
    },
  };
}
