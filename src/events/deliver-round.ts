import { matchesPattern } from "../access/patterns.js";
import { describeError } from "../errors/describe-error.js";
import { withTimeLimit } from "../errors/time-limit.js";
import { SERVICE_STREAM } from "../ledger/events/append-events.js";
import { moveCursor } from "../ledger/events/cursors.js";
import { type EventPage, loadEvents } from "../ledger/events/streams.js";
import type { Session } from "../ledger/ledger.js";
import type { EventCursorRow, EventRow } from "../ledger/tables/events.js";
import type { EventConsumer } from "./consumer.js";
import type { EventDependencies } from "./dependencies.js";
import { addContent, toEvent } from "./event-message.js";
import { batchSizeAfter, retryDelayMs } from "./plan-round.js";

/** Small batches share one claim and one settlement. A crash repeats at most this many events. */
const ROUND_EVENTS = 100;

/** After this no further batch is begun, so that a slow consumer's banks take turns. */
const ROUND_MS = 2000;

const DEFAULT_TIMEOUT_MS = 60_000;

/** A sink's message is shown in a table. */
const MAX_CAUSE_LENGTH = 300;

/** What one cursor has in a round. */
interface Share extends EventPage {
  readonly cursor: EventCursorRow;
}

interface Outcome {
  readonly sent: ReadonlySet<EventRow>;
  readonly failure?: { readonly cause: string; readonly rows: ReadonlySet<EventRow> };
}

function takesBank({ banks }: EventConsumer, bankId: string): boolean {
  return (
    banks.length === 0 ||
    (bankId !== SERVICE_STREAM && banks.some((pattern) => matchesPattern(pattern, bankId)))
  );
}

async function loadShares(
  session: Session,
  consumer: EventConsumer,
  cursors: readonly EventCursorRow[],
): Promise<Share[]> {
  const shares: Share[] = [];
  let room = Math.max(consumer.batchSize, ROUND_EVENTS);
  for (const [index, cursor] of cursors.entries()) {
    const { bank_id: bankId, delivered_sequence: after, wanted_sequence: through } = cursor;
    const range = { bankId, after, through, types: consumer.eventTypes };
    // Every later cursor keeps room for one event, so that a busy bank starves none.
    const limit = Math.max(1, room - (cursors.length - index - 1));
    const page = takesBank(consumer, bankId)
      ? await loadEvents(session, range, limit)
      : { rows: [], through };
    room -= page.rows.length;
    shares.push({ cursor, ...page });
  }
  return shares;
}

async function send(
  { ledger }: EventDependencies,
  consumer: EventConsumer,
  shares: readonly Share[],
  signal: AbortSignal,
): Promise<Outcome> {
  const { sink, includeContent, timeoutMs = DEFAULT_TIMEOUT_MS } = consumer;
  const attempts = Math.max(...shares.map(({ cursor }) => cursor.attempts));
  const size = batchSizeAfter(attempts, consumer.batchSize);
  const waiting = shares.flatMap(({ rows }) => rows);
  const deadline = performance.now() + ROUND_MS;
  const sent: EventRow[] = [];
  while (waiting.length > 0 && performance.now() < deadline) {
    const batch = waiting.splice(0, size);
    try {
      const events = batch.map(toEvent);
      if (includeContent) {
        await ledger.read((session) => addContent(session, events));
      }
      await withTimeLimit(timeoutMs, signal, (limited) => sink.emit(events, limited));
    } catch (error) {
      const cause = describeError(error).slice(0, MAX_CAUSE_LENGTH);
      return {
        sent: new Set(sent),
        failure: signal.aborted ? undefined : { cause, rows: new Set(batch) },
      };
    }
    sent.push(...batch);
  }
  return { sent: new Set(sent) };
}

function settle(
  session: Session,
  consumer: EventConsumer,
  { cursor, rows, through }: Share,
  { sent, failure }: Outcome,
  now: number,
): Promise<void> {
  const next = rows.find((row) => !sent.has(row));
  const reached = next === undefined ? through : next.sequence - 1;
  const isStuck = next !== undefined && next === rows[0];
  const state = isStuck
    ? { lease_id: "", due_at: now }
    : { lease_id: "", due_at: now, attempts: 0, last_error: "" };
  if (next === undefined || !failure?.rows.has(next)) {
    return moveCursor(session, cursor, reached, state);
  }
  const attempts = (isStuck ? cursor.attempts : 0) + 1;
  return moveCursor(session, cursor, reached, {
    lease_id: "",
    due_at: now + retryDelayMs(attempts, consumer.retry),
    attempts,
    last_error: `event ${next.sequence}: ${failure.cause}`,
  });
}

/**
 * Sends the next events of some leased cursors, then moves and frees the cursors. Returns false if
 * the consumer failed.
 */
export async function deliverRound(
  dependencies: EventDependencies,
  consumer: EventConsumer,
  cursors: readonly EventCursorRow[],
  signal: AbortSignal,
): Promise<boolean> {
  const { ledger, logger, now } = dependencies;
  const shares = await ledger.read((session) => loadShares(session, consumer, cursors));
  const outcome = await send(dependencies, consumer, shares, signal);
  await ledger.write(async (session) => {
    for (const share of shares) {
      await settle(session, consumer, share, outcome, now());
    }
  });
  const [first] = outcome.failure?.rows ?? [];
  if (first !== undefined) {
    const { bank_id, sequence } = first;
    const fields = { consumer: consumer.name, bank_id, sequence, cause: outcome.failure?.cause };
    logger.warn(fields, "Events could not be delivered, and will be tried again");
  }
  return first === undefined;
}
