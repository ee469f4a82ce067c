import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { create } from "@bufbuild/protobuf";
import { timestampNow } from "@bufbuild/protobuf/wkt";
import { type Event, EventSchema } from "../../gen/astrocyte/v1/events_pb.js";
import { describeError } from "../errors/describe-error.js";
import type { ExportSink } from "../spi/export-sink.js";
import type { ConformanceCheck } from "./check.js";
import { defineProviderChecks, FULL_BATCH, ODD_TEXTS } from "./provider-checks.js";
import { newBankId } from "./trial.js";

/** No real event has this type, so those who read the sink pass over it. */
const TEST_TYPE = "conformance.checked";

/** A sink with the types that it wants, since an event of another would never reach it. */
export interface SinkUnderTest extends ExportSink {
  /** Empty: all. */
  readonly eventTypes: readonly string[];
}

/** The first events of a new bank. */
function newEvents({ eventTypes }: SinkUnderTest, count: number): Event[] {
  const bankId = newBankId();
  return Array.from({ length: count }, (_, index) =>
    create(EventSchema, {
      eventId: randomUUID(),
      bankId,
      sequence: BigInt(index + 1),
      type: eventTypes[index % eventTypes.length] ?? TEST_TYPE,
      timestamp: timestampNow(),
      principal: "system:conformance",
      requestId: randomUUID(),
      data: { conformance: true },
    }),
  );
}

function accepted(emitting: Promise<unknown>, what: string): Promise<unknown> {
  return emitting.catch((error: unknown) =>
    assert.fail(`A sink must accept ${what}, got: ${describeError(error)}`),
  );
}

/** What an `ExportSink` must do. Nothing can be read back, so these show only what it accepts. */
export const EXPORT_SINK_CHECKS: readonly ConformanceCheck<SinkUnderTest>[] =
  defineProviderChecks<SinkUnderTest>({
    "takes the events of several banks in one batch": async (sink, signal) => {
      const events = [...newEvents(sink, 2), ...newEvents(sink, 2)];
      await accepted(sink.emit(events, signal), "banks whose sequence numbers are the same");
    },

    "takes an event again, alone or among new ones": async (sink, signal) => {
      const events = newEvents(sink, 3);
      await accepted(sink.emit(events.slice(0, 2), signal), "new events");
      await accepted(sink.emit(events.slice(0, 2), signal), "a batch that it has had before");
      await accepted(sink.emit(events.slice(1), signal), "a batch that overlaps an earlier one");
    },

    "takes an event with no principal, request or data": async (sink, signal) => {
      const bare = { principal: "", requestId: "", data: undefined };
      const events = newEvents(sink, 1).map((event) => ({ ...event, ...bare }));
      await accepted(sink.emit(events, signal), "an event without its optional fields");
    },

    "takes nested data, and any text": async (sink, signal) => {
      const data = { conformance: true, texts: ODD_TEXTS, nested: { share: 0.5, nothing: null } };
      const events = newEvents(sink, 1).map((event) => ({ ...event, data }));
      await accepted(sink.emit(events, signal), "any JSON as an event's data");
    },

    "takes a full batch, while another is being sent": async (sink, signal) => {
      const batches = [newEvents(sink, FULL_BATCH), newEvents(sink, 1)];
      const emitting = Promise.all(batches.map((events) => sink.emit(events, signal)));
      await accepted(emitting, "batches at once, as large as its limits allow");
    },
  });
