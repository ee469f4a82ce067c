import { SERVICE_STREAM } from "../ledger/events/append-events.js";
import type { BreakerWatcher } from "../policy/circuit-breaker.js";
import { systemAuthor } from "../spi/caller.js";
import type { NoteEvent } from "../spi/event-types.js";

const AUTHOR = systemAuthor("breaker");

export interface BreakerEvents {
  readonly watcher: BreakerWatcher;
  /** Breakers exist before the ledger is open. Any that is open by then is told of at once. */
  sendTo(noteEvent: NoteEvent): void;
}

/** Makes one event of an outage's beginning and one of its end, and passes all on to `next`. */
export function createBreakerEvents(next: BreakerWatcher | undefined): BreakerEvents {
  const open = new Set<string>();
  let note: NoteEvent | undefined;

  function noteOpen(provider: string): void {
    note?.(SERVICE_STREAM, { type: "on_circuit_breaker_open", data: { provider } }, AUTHOR);
  }

  return {
    watcher: {
      onCreated: (breaker) => next?.onCreated(breaker),
      onOpened(provider) {
        next?.onOpened(provider);
        if (!open.has(provider)) {
          open.add(provider);
          noteOpen(provider);
        }
      },
      onClosed(provider) {
        open.delete(provider);
        note?.(SERVICE_STREAM, { type: "on_circuit_breaker_close", data: { provider } }, AUTHOR);
      },
    },
    sendTo(noteEvent) {
      note = noteEvent;
      open.forEach(noteOpen);
    },
  };
}
