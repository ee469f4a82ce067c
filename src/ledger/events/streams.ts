import { type Expression, type SqlBool, sql } from "kysely";
import { OPTIONAL_EVENT_TYPES } from "../../spi/event-types.js";
import type { Session } from "../ledger.js";
import type { EventRow, EventStreamRow } from "../tables/events.js";
import { appendEvents, type EventOrigin } from "./append-events.js";

/** The events of a stream after one place and up to another. */
export interface EventRange {
  readonly bankId: string;
  readonly after: number;
  readonly through: number;
  /** As `takesType` reads them. */
  readonly types: readonly string[];
}

export interface EventPage {
  readonly rows: EventRow[];
  /** The place up to which the range has been read. */
  readonly through: number;
}

function isIn({ dialect }: Session, range: EventRange): Expression<SqlBool> {
  const { bankId, after, through, types } = range;
  const hasType =
    types.length > 0
      ? dialect.isAnyOf("type", types)
      : sql`not (${dialect.isAnyOf("type", OPTIONAL_EVENT_TYPES)})`;
  return sql`bank_id = ${bankId} and sequence > ${after} and sequence <= ${through} and ${hasType}`;
}

/** The first events of a range, in order. */
export async function loadEvents(
  session: Session,
  range: EventRange,
  limit: number,
): Promise<EventPage> {
  const rows = await session.db
    .selectFrom("events")
    .selectAll()
    .where(isIn(session, range))
    .orderBy("sequence")
    .limit(limit)
    .execute();
  return { rows, through: rows[limit - 1]?.sequence ?? range.through };
}

export async function countEvents(session: Session, range: EventRange): Promise<number> {
  const { count } = await session.db
    .selectFrom("events")
    .select((eb) => eb.fn.countAll<number>().as("count"))
    .where(isIn(session, range))
    .executeTakeFirstOrThrow();
  return count;
}

/** The streams of those banks that have ever had an event. */
export function loadStreams(
  { db, dialect }: Session,
  bankIds: readonly string[],
): Promise<EventStreamRow[]> {
  return db
    .selectFrom("event_streams")
    .selectAll()
    .where(dialect.isAnyOf("bank_id", bankIds))
    .execute();
}

/** Holds a stream until the transaction ends. Its cursors are locked after it, never before. */
export function lockStream({ db }: Session, bankId: string): Promise<EventStreamRow | undefined> {
  return db
    .updateTable("event_streams")
    .set((eb) => ({ last_sequence: eb.ref("last_sequence") }))
    .where("bank_id", "=", bankId)
    .returningAll()
    .executeTakeFirst();
}

/** Records a bank's deletion. Its earlier events are then kept only for consumers that are behind. */
export async function endStream(session: Session, origin: EventOrigin): Promise<void> {
  await appendEvents(session, origin, [{ type: "on_bank_deleted", data: {} }]);
  await session.db
    .updateTable("event_streams")
    .set((eb) => ({ deleted_sequence: eb.ref("last_sequence"), oldest_at: 0 }))
    .where("bank_id", "=", origin.bankId)
    .execute();
}
