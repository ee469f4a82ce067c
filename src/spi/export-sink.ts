import type { Event } from "../../gen/astrocyte/v1/events_pb.js";

/** Receives events, for a warehouse or a stream. */
export interface ExportSink {
  /**
   * Resolves once the events that it wants are durable. It makes one attempt, and rejects soon after
   * its signal aborts. An event may come again, with the same id. Each bank's come in order.
   */
  emit(events: readonly Event[], signal: AbortSignal): Promise<void>;

  close(): Promise<void>;
}
