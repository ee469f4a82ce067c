import { sql } from "kysely";
import type { Session } from "./ledger.js";
import { prepareQuery } from "./prepare-query.js";

/** Each is stored as the bit at its place here, so new ones go last. */
export const LINK_REASONS = ["similarity", "entity", "co_recall", "feedback"] as const;

export type LinkReason = (typeof LINK_REASONS)[number];

/** A link, as one of its two memories sees it. */
export interface Link {
  /** The memory at the other end. */
  readonly memoryId: string;
  /** As it was at `updatedAt`, before any decay. */
  readonly weight: number;
  readonly coOccurrences: number;
  readonly updatedAt: number;
  /** A set of `reasonBit`s. */
  readonly reasons: number;
}

type StoredLink = [id: string, weight: number, count: number, updatedAt: number, reasons: number];

/** Rounding keeps rows short, and moves no rank. */
const WEIGHT_STEPS = 10_000;

export function reasonBit(reason: LinkReason): number {
  return 1 << LINK_REASONS.indexOf(reason);
}

function pack({ memoryId, weight, coOccurrences, updatedAt, reasons }: Link): StoredLink {
  const rounded = Math.round(weight * WEIGHT_STEPS) / WEIGHT_STEPS;
  return [memoryId, rounded, coOccurrences, updatedAt, reasons];
}

function unpack([memoryId, weight, coOccurrences, updatedAt, reasons]: StoredLink): Link {
  return { memoryId, weight, coOccurrences, updatedAt, reasons };
}

const selectLinks = prepareQuery<
  { bankId: string; memoryIds: readonly string[] },
  { memory_id: string; links: string }
>(({ db, dialect }, slot) =>
  db
    .selectFrom("memory_links")
    .select(["memory_id", "links"])
    .where("bank_id", "=", slot("bankId"))
    .where(dialect.isAnyOf("memory_id", slot("memoryIds"))),
);

/** The links of each of these memories. The other end may be archived. */
export async function loadLinks(
  session: Session,
  bankId: string,
  memoryIds: readonly string[],
): Promise<Map<string, Link[]>> {
  const lists = new Map<string, Link[]>(memoryIds.map((memoryId) => [memoryId, []]));
  if (lists.size === 0) {
    return lists;
  }
  const { rows } = await selectLinks(session, { bankId, memoryIds: [...lists.keys()] });
  for (const row of rows) {
    lists.set(row.memory_id, JSON.parse(row.links).map(unpack));
  }
  return lists;
}

/** Replaces the links of a locked bank's memories. Both ends of each changed link must be given. */
export async function saveLinks(
  { db, dialect }: Session,
  bankId: string,
  lists: ReadonlyMap<string, readonly Link[]>,
): Promise<void> {
  const filled = [...lists].filter(([, links]) => links.length > 0);
  const emptied = [...lists].filter(([, links]) => links.length === 0).map(([id]) => id);
  if (filled.length > 0) {
    const rows = filled.map(([memoryId, links]) => [memoryId, JSON.stringify(links.map(pack))]);
    // SQLite needs the WHERE to tell ON CONFLICT from the ON of a join.
    await sql`
      insert into memory_links (bank_id, memory_id, links)
      select ${bankId}, value ->> 0, value ->> 1
      from ${dialect.jsonElements(JSON.stringify(rows))} where true
      on conflict (bank_id, memory_id) do update set links = excluded.links
    `.execute(db);
  }
  if (emptied.length > 0) {
    await db
      .deleteFrom("memory_links")
      .where("bank_id", "=", bankId)
      .where(dialect.isAnyOf("memory_id", emptied))
      .execute();
  }
}

/** Removes every link of these memories, from both its ends. */
export async function eraseLinks(
  session: Session,
  bankId: string,
  memoryIds: readonly string[],
): Promise<void> {
  const gone = new Set(memoryIds);
  const own = await loadLinks(session, bankId, memoryIds);
  const otherIds = [...own.values()].flat().map((link) => link.memoryId);
  const lists = await loadLinks(session, bankId, otherIds);
  for (const [memoryId, links] of lists) {
    const kept = links.filter((link) => !gone.has(link.memoryId));
    lists.set(memoryId, kept);
  }
  for (const memoryId of gone) {
    lists.set(memoryId, []);
  }
  await saveLinks(session, bankId, lists);
}
