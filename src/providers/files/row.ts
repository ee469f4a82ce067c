import type { JsonObject } from "@bufbuild/protobuf";
import { timestampDate } from "@bufbuild/protobuf/wkt";
import type { Event } from "../../../gen/astrocyte/v1/events_pb.js";

/** An event as a line of JSON Lines has it. Parquet and Iceberg have the same columns. */
export interface Row {
  readonly event_id: string;
  readonly bank_id: string;
  readonly sequence: number;
  readonly type: string;
  readonly timestamp: string;
  readonly principal: string;
  readonly request_id: string;
  readonly trace_id: string;
  readonly data: JsonObject;
}

/** JSON allows these in a string, but some readers end a line at them. */
const LINE_BREAKS = /[\u0085\u2028\u2029]/g;

/** `JSON.stringify` escapes only lone surrogates. An escaped backslash is matched to pass over it. */
const LONE_SURROGATE = /(\\\\)|\\ud[89a-f][0-9a-f]{2}/g;

function escapeCharacter(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** One line, with its newline. Half a character becomes U+FFFD, as strict readers refuse a file with one. */
export function toLine(event: Event): string {
  const row: Row = {
    event_id: event.eventId,
    bank_id: event.bankId,
    sequence: Number(event.sequence),
    type: event.type,
    timestamp: (event.timestamp ? timestampDate(event.timestamp) : new Date(0)).toISOString(),
    principal: event.principal,
    request_id: event.requestId,
    trace_id: event.traceId,
    data: event.data ?? {},
  };
  const json = JSON.stringify(row)
    .replace(LINE_BREAKS, escapeCharacter)
    .replace(LONE_SURROGATE, (_match, backslash: string | undefined) => backslash ?? "\uFFFD");
  return `${json}\n`;
}

/** Undefined for what a crash left of a line. No part of a JSON object is JSON itself. */
export function parseLine(line: string): Row | undefined {
  try {
    return line.startsWith("{") ? JSON.parse(line) : undefined;
  } catch {
    return undefined;
  }
}
