import type { RetainItem } from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { invalidField } from "../../errors/service-error.js";
import type { MemoryContent } from "../../ledger/records.js";
import { LIMITS } from "../limits.js";
import { checkNames, checkRequiredText, checkText, checkTime, checkTimeZone } from "./fields.js";
import { checkMetadata } from "./metadata.js";

/** The fields that a batch item and a single retain have in common. */
export type ItemFields = Omit<RetainItem, "$typeName">;

function checkImportance(value = 0.5): number {
  if (!(value >= 0 && value <= 1)) {
    throw invalidField("importance", "must be from 0 to 1");
  }
  return value;
}

/** Checks what is to be stored, and fills in the defaults. */
export function checkContent(item: Omit<ItemFields, "idempotencyKey">): MemoryContent {
  return {
    text: checkRequiredText(item.content, "content", LIMITS.contentBytes),
    metadata: checkMetadata(item.metadata, "metadata"),
    tags: checkNames(item.tags, "tags"),
    contentType: checkText(item.contentType, "content_type") || "text",
    factType: checkText(item.factType, "fact_type") || "world",
    occurredAt: checkTime(item.occurredAt, "occurred_at"),
    timeZone: checkTimeZone(item.timeZone),
    source: checkText(item.source, "source", LIMITS.referenceBytes),
    sessionId: checkText(item.sessionId, "session_id"),
    documentId: checkText(item.documentId, "document_id", LIMITS.referenceBytes),
    importance: checkImportance(item.importance),
  };
}
