import type { NewEvent } from "../../spi/event-types.js";
import { isDerived } from "../derivation/origin.js";
import type { MemoryVersion } from "../records.js";

/** The event that tells of a new version. */
export function toStoredEvent(stored: MemoryVersion): NewEvent {
  const { memoryId, version, text, derivedFrom } = stored;
  const data = { memory_id: memoryId, version, content_length: text.length };
  if (isDerived(stored)) {
    return { type: "on_memory_derived", data: { ...data, source_ids: [...derivedFrom] } };
  }
  return { type: version === 1 ? "on_retain" : "on_update", data };
}
