import { create } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { type Event, EventSchema } from "../../gen/astrocyte/v1/events_pb.js";
import { loadTexts } from "../ledger/events/texts.js";
import type { Session } from "../ledger/ledger.js";
import type { EventRow } from "../ledger/tables/events.js";
import { CONTENT_EVENT_TYPES } from "../spi/event-types.js";

export function toEvent(row: EventRow): Event {
  return create(EventSchema, {
    eventId: row.id,
    bankId: row.bank_id,
    sequence: BigInt(row.sequence),
    type: row.type,
    timestamp: timestampFromMs(row.occurred_at),
    principal: row.principal,
    requestId: row.request_id,
    traceId: row.trace_id,
    data: JSON.parse(row.data),
  });
}

/** Adds `data.content` to each event of a version that has not been forgotten. */
export async function addContent(session: Session, events: readonly Event[]): Promise<void> {
  const versions = events
    .filter(({ type }) => CONTENT_EVENT_TYPES.includes(type))
    .map(({ bankId, data = {} }) => ({
      bankId,
      data,
      memoryId: String(data.memory_id),
      version: Number(data.version),
    }));
  for (const bankId of new Set(versions.map((each) => each.bankId))) {
    const wanted = versions.filter((each) => each.bankId === bankId);
    const rows = await loadTexts(session, bankId, wanted);
    const texts = new Map(rows.map((row) => [`${row.version} ${row.memoryId}`, row.text]));
    for (const { data, memoryId, version } of wanted) {
      const text = texts.get(`${version} ${memoryId}`);
      if (text !== undefined) {
        data.content = text;
      }
    }
  }
}
