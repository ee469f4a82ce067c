import type { ExportSink } from "../spi/export-sink.js";

/** Something that is sent events: at least once, and in order for each bank. */
export interface EventConsumer {
  /** Keys its cursors and names it in ListJobs, as `sink:lake` does. A new name starts from now. */
  readonly name: string;
  /** Delivery closes it. The message of what it throws is shown to operators. */
  readonly sink: ExportSink;
  /** Adds `data.content` to the events of a version that still exists. */
  readonly includeContent: boolean;
  /** When empty, every type but `OPTIONAL_EVENT_TYPES`, which have to be named. */
  readonly eventTypes: readonly string[];
  /** Ids, or patterns with `*`. When empty, every bank and the service's own events. */
  readonly banks: readonly string[];
  /** The most events in one `emit`, which may be of several banks. */
  readonly batchSize: number;
  /** How long an event may wait for its batch to fill. */
  readonly batchDelayMs: number;
  /** When an `emit` is given up. A minute by default. */
  readonly timeoutMs?: number;
  /** How many `emit`s of one replica may overlap, each for other banks. 1 by default. */
  readonly concurrency?: number;
  /** A failure is retried `count` times after `delayMs`. Then the delay doubles each time. */
  readonly retry?: { readonly count: number; readonly delayMs: number };
}
