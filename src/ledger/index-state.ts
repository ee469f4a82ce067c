import type { Session } from "./ledger.js";

/** Which store an index was last pointed at, and how far its rebuild has come. */
export interface IndexState {
  readonly location: string;
  readonly rebuildWanted: number;
  readonly rebuildQueued: number;
  readonly leasedUntil: number;
}

export function findIndexState({ db }: Session, target: string): Promise<IndexState | undefined> {
  return db
    .selectFrom("index_states")
    .select([
      "location",
      "rebuild_wanted as rebuildWanted",
      "rebuild_queued as rebuildQueued",
      "leased_until as leasedUntil",
    ])
    .where("target", "=", target)
    .executeTakeFirst();
}

/** The indexes that the ledger has had, other than `targets` and those that point at `location`. */
export async function findOtherIndexes(
  { db }: Session,
  targets: readonly string[],
  location: string,
): Promise<string[]> {
  const rows = await db
    .selectFrom("index_states")
    .select("target")
    .where("location", "<>", location)
    .execute();
  return rows.map((row) => row.target).filter((target) => !targets.includes(target));
}

export function isRebuildDue(state: IndexState | undefined): boolean {
  return state !== undefined && state.rebuildQueued < state.rebuildWanted;
}

/** Points an index at `location`, and returns where it pointed before: "" at its first use. */
export async function moveIndex(
  { db }: Session,
  target: string,
  location: string,
): Promise<string> {
  // The update changes nothing. It locks the row, so that replicas which start together take turns.
  const previous = await db
    .insertInto("index_states")
    .values({ target, location: "", rebuild_wanted: 0, rebuild_queued: 0, leased_until: 0 })
    .onConflict((conflict) => conflict.column("target").doUpdateSet({ target }))
    .returning("location")
    .executeTakeFirstOrThrow();
  await db
    .updateTable("index_states")
    .set({ location, leased_until: 0 })
    .where("target", "=", target)
    .where("location", "<>", location)
    .execute();
  return previous.location;
}

export async function wantRebuild({ db }: Session, target: string): Promise<void> {
  await db
    .updateTable("index_states")
    .set((eb) => ({ rebuild_wanted: eb("rebuild_wanted", "+", 1) }))
    .where("target", "=", target)
    .execute();
}

export interface LeaseChange {
  readonly target: string;
  readonly location: string;
  /** The end of the lease as the caller last saw it, which tells one holder from the next. */
  readonly from: number;
  readonly to: number;
}

/** Takes, extends or ends a rebuild's lease. False if someone else did first, or the index moved. */
export async function changeLease({ db }: Session, change: LeaseChange): Promise<boolean> {
  const result = await db
    .updateTable("index_states")
    .set({ leased_until: change.to })
    .where("target", "=", change.target)
    .where("location", "=", change.location)
    .where("leased_until", "=", change.from)
    .executeTakeFirstOrThrow();
  return result.numUpdatedRows > 0n;
}

/** Records that the work of every rebuild up to the `wanted`th is in the outbox. */
export async function markQueued({ db }: Session, target: string, wanted: number): Promise<void> {
  await db
    .updateTable("index_states")
    .set({ rebuild_queued: wanted })
    .where("target", "=", target)
    .where("rebuild_queued", "<", wanted)
    .execute();
}
