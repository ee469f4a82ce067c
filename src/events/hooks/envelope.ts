import type { JsonObject } from "@bufbuild/protobuf";
import { timestampDate } from "@bufbuild/protobuf/wkt";
import type { Event } from "../../../gen/astrocyte/v1/events_pb.js";
import { fieldOf } from "../../config/sections/hooks.js";
import { type Escape, fillTemplate } from "../../text/template.js";

/** An event as hooks show it. Unlike in proto JSON, its sequence is a number. */
export function toEnvelope(event: Event): JsonObject {
  return {
    event_id: event.eventId,
    type: event.type,
    timestamp: event.timestamp === undefined ? null : timestampDate(event.timestamp).toISOString(),
    bank_id: event.bankId,
    sequence: Number(event.sequence),
    principal: event.principal,
    request_id: event.requestId,
    trace_id: event.traceId,
    data: event.data ?? {},
  };
}

/** Fills a hook's template from an event's envelope and its data. */
export function renderEvent(template: string, event: Event, write: Escape): string {
  const fields: JsonObject = { ...event.data, ...toEnvelope(event) };
  return fillTemplate(template, (name) => fields[fieldOf(name)], write);
}
