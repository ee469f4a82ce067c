import { sql } from "kysely";
import { v7 as uuid } from "uuid";
import type { Author } from "../../spi/caller.js";
import type { NewEvent } from "../../spi/event-types.js";
import type { Session } from "../ledger.js";

/** The stream of events that concern no bank. */
export const SERVICE_STREAM = "";

export interface EventOrigin {
  readonly bankId: string;
  readonly author: Author;
  readonly at: number;
}

/** An event with its own cause, where one append holds those of many calls. */
export interface AuthoredEvent extends Omit<EventOrigin, "bankId"> {
  readonly event: NewEvent;
}

/** Locks a stream, reserves its next places, and returns the sequence before them. */
async function reserve(
  { db }: Session,
  bankId: string,
  count: number,
  at: number,
): Promise<number> {
  const stream = await db
    .insertInto("event_streams")
    .values({
      bank_id: bankId,
      last_sequence: count,
      pruned_sequence: 0,
      deleted_sequence: 0,
      oldest_at: at,
    })
    .onConflict((conflict) =>
      conflict.column("bank_id").doUpdateSet({
        last_sequence: sql`event_streams.last_sequence + excluded.last_sequence`,
        oldest_at: sql`coalesce(event_streams.oldest_at, excluded.oldest_at)`,
      }),
    )
    .returning("last_sequence")
    .executeTakeFirstOrThrow();
  return stream.last_sequence - count;
}

/** As `appendEvents`, for events that differ in their cause. */
export async function appendAuthoredEvents(
  session: Session,
  bankId: string,
  events: readonly AuthoredEvent[],
): Promise<void> {
  const { db, dialect } = session;
  const at = events[0]?.at;
  if (at === undefined) {
    return;
  }
  const before = await reserve(session, bankId, events.length, at);
  const rows = events.map(({ event, author, at: occurredAt }, index) => ({
    sequence: before + index + 1,
    id: uuid(),
    type: event.name ?? event.type,
    occurredAt,
    principal: author.caller.principal ?? "",
    requestId: author.requestId,
    traceId: author.traceId ?? "",
    data: JSON.stringify(event.data),
  }));
  await sql`
    insert into events
      (bank_id, sequence, id, type, occurred_at, principal, request_id, trace_id, data)
    select ${bankId}, cast(value ->> 'sequence' as bigint), value ->> 'id', value ->> 'type',
      cast(value ->> 'occurredAt' as bigint), value ->> 'principal', value ->> 'requestId',
      value ->> 'traceId', value ->> 'data'
    from ${dialect.jsonElements(JSON.stringify(rows))}
  `.execute(db);

  // A cursor is the note of work to do, so that no worker has to look through the banks for it.
  const types = [...new Set(rows.map((row) => row.type))];
  await sql`
    insert into event_cursors (consumer, bank_id, delivered_sequence, wanted_sequence,
      waiting_since, due_at, lease_id, attempts, last_error)
    select name, ${bankId}, cast(${before} as bigint), cast(${before + rows.length} as bigint),
      cast(${at} as bigint), cast(${at} as bigint), '', 0, ''
    from event_consumers
    where types = '[]' or exists (
      select 1 from ${dialect.jsonStrings(sql.ref("event_consumers.types"))}
      where ${dialect.isAnyOf("value", types)}
    )
    on conflict (bank_id, consumer) do update set wanted_sequence = excluded.wanted_sequence
  `.execute(db);
}

/**
 * Adds events to a bank's stream, in three statements however many they are. The stream stays locked
 * until the transaction ends, so a transaction that locks the bank must do that first.
 */
export function appendEvents(
  session: Session,
  { bankId, author, at }: EventOrigin,
  events: readonly NewEvent[],
): Promise<void> {
  const authored = events.map((event) => ({ event, author, at }));
  return appendAuthoredEvents(session, bankId, authored);
}
