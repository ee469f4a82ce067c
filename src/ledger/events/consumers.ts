import { sql } from "kysely";
import type { Session } from "../ledger.js";
import type { EventCursorRow } from "../tables/events.js";
import { AT_ONCE, moveCursor } from "./cursors.js";
import { countEvents } from "./streams.js";

export interface ConsumerBacklog {
  readonly name: string;
  /** It counts any events of other types that lie between the consumer's own. */
  readonly pending: number;
  /** Banks. */
  readonly failing: number;
  readonly dropped: number;
  readonly dueAt: number | null;
  readonly waitingSince: number | null;
  /** The cursor that has failed most often. */
  readonly failure: Pick<EventCursorRow, "bank_id" | "last_error"> | undefined;
}

/** Events that a consumer will never get. */
export interface Loss {
  readonly consumer: string;
  readonly count: number;
}

/** From now on, each append leaves this consumer a cursor if it has an event of these types. */
export async function registerConsumer(
  { db }: Session,
  name: string,
  types: readonly string[],
  now: number,
): Promise<void> {
  const seen = { types: JSON.stringify(types), seen_at: now };
  await db
    .insertInto("event_consumers")
    .values({ name, dropped_count: 0, ...seen })
    .onConflict((conflict) => conflict.column("name").doUpdateSet(seen))
    .execute();
}

/** Removes the consumers that no replica has had since `before`, and returns their names. */
export async function retireConsumers({ db }: Session, before: number): Promise<string[]> {
  const retired = await db
    .deleteFrom("event_consumers")
    .where("seen_at", "<", before)
    .returning("name")
    .execute();
  for (const { name } of retired) {
    await db.deleteFrom("event_cursors").where("consumer", "=", name).execute();
  }
  return retired.map(({ name }) => name);
}

/** Moves a locked cursor past events that were not delivered, and counts them. */
export async function passOver(
  session: Session,
  cursor: EventCursorRow,
  through: number,
): Promise<Loss> {
  const { consumer, bank_id: bankId, delivered_sequence: after } = cursor;
  const registered = await session.db
    .selectFrom("event_consumers")
    .select("types")
    .where("name", "=", consumer)
    .executeTakeFirst();
  const types: string[] = JSON.parse(registered?.types ?? "[]");
  const count = await countEvents(session, { bankId, after, through, types });
  // An attempt that is under way keeps its lease, so that no other overtakes it.
  const due = cursor.lease_id === "" ? { due_at: AT_ONCE } : {};
  await moveCursor(session, cursor, through, { ...due, attempts: 0, last_error: "" });
  await session.db
    .updateTable("event_consumers")
    .set((eb) => ({ dropped_count: eb("dropped_count", "+", count) }))
    .where("name", "=", consumer)
    .execute();
  return { consumer, count };
}

/** How far behind each consumer is. It reads only the cursors, of which one that keeps up has few. */
export async function readConsumerBacklogs({ db }: Session): Promise<ConsumerBacklog[]> {
  const backlogs: ConsumerBacklog[] = [];
  for (const { name, dropped_count: dropped } of await db
    .selectFrom("event_consumers")
    .selectAll()
    .orderBy("name")
    .execute()) {
    const cursors = db.selectFrom("event_cursors").where("consumer", "=", name);
    const totals = await cursors
      .select([
        sql<number>`cast(coalesce(sum(wanted_sequence - delivered_sequence), 0) as bigint)`.as(
          "pending",
        ),
        sql<number>`count(case when attempts > 0 then 1 end)`.as("failing"),
        sql<number | null>`min(due_at)`.as("dueAt"),
        sql<number | null>`min(waiting_since)`.as("waitingSince"),
      ])
      .executeTakeFirstOrThrow();
    const failure = await cursors
      .select(["bank_id", "last_error"])
      .where("attempts", ">", 0)
      .orderBy("attempts", "desc")
      .limit(1)
      .executeTakeFirst();
    backlogs.push({ name, dropped, ...totals, failure });
  }
  return backlogs;
}
