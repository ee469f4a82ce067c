import { createWriteBehind } from "../jobs/write-behind.js";
import { findBank } from "../ledger/banks.js";
import { type AuthoredEvent, appendAuthoredEvents } from "../ledger/events/append-events.js";
import type { OperationListener } from "../memory/operation-report.js";
import type { NoteEvent } from "../spi/event-types.js";
import type { EventDependencies } from "./dependencies.js";

/** Searching a name that is no bank's must not start a stream, which would be kept for good. */
const SEARCH_TYPES: readonly string[] = ["on_recall", "on_reflect"];

interface Note extends AuthoredEvent {
  readonly bankId: string;
}

/** Writes the events that no transaction carries. A crash loses the last moment of them. */
export interface EventNotes {
  readonly noteEvent: NoteEvent;
  /** Notes recalls and reflections. */
  readonly onOperation: OperationListener;
  close(): Promise<void>;
}

export function createEventNotes(
  { ledger, logger, now }: EventDependencies,
  isWanted: (type: string) => boolean,
): EventNotes {
  function write(notes: readonly Note[]): Promise<void> {
    const byBank = new Map<string, Note[]>();
    for (const note of notes) {
      const group = byBank.get(note.bankId) ?? [];
      group.push(note);
      byBank.set(note.bankId, group);
    }
    return ledger.write(async (session) => {
      // In one order, so that two replicas never wait for each other's streams.
      for (const bankId of [...byBank.keys()].sort()) {
        const exists = (await findBank(session, bankId)) !== undefined;
        const kept = byBank
          .get(bankId)
          ?.filter(({ event }) => exists || !SEARCH_TYPES.includes(event.type));
        await appendAuthoredEvents(session, bankId, kept ?? []);
      }
    });
  }

  const behind = createWriteBehind("events", write, logger);
  const noteEvent: NoteEvent = (bankId, event, { caller, requestId, traceId }) => {
    if (isWanted(event.type)) {
      behind.add([{ bankId, event, author: { caller, requestId, traceId }, at: now() }]);
    }
  };

  const onOperation: OperationListener = (report) => {
    const { bankId, operation, outcome, queryLength: query_length, hits, call } = report;
    if (outcome === "ok" && operation === "recall") {
      const data = {
        query_length,
        result_count: hits,
        top_score: report.topScore,
        latency_ms: Math.round(report.durationMs),
      };
      noteEvent(bankId, { type: "on_recall", data }, call);
    } else if (outcome === "ok" && operation === "reflect") {
      const data = {
        query_length,
        answer_length: report.answerLength,
        bank_count: report.bankCount,
        source_count: hits,
      };
      noteEvent(bankId, { type: "on_reflect", data }, call);
    }
  };

  return { noteEvent, onOperation, close: behind.close };
}
