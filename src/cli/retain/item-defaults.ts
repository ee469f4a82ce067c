import type { JsonObject } from "@bufbuild/protobuf";
import { CommandError } from "../command-error.js";
import type { DateOptions } from "../input/parse-date.js";
import { parseDateFlag, startOf } from "../options/date-flag.js";
import type { PlacedItem } from "./send-items.js";

/** The flags of `retain` that set fields of its items. */
export interface ItemDefaults extends DateOptions {
  readonly tag?: string[];
  readonly metadata?: JsonObject;
  readonly contentType?: string;
  readonly factType?: string;
  readonly occurredAt?: string;
  readonly source?: string;
  readonly sessionId?: string;
  readonly documentId?: string;
  readonly importance?: number;
  readonly idempotencyKey?: string;
}

/** Fills in the fields that the items leave out. Tags and metadata are added to an item's own. */
export function applyDefaults(items: readonly PlacedItem[], flags: ItemDefaults): PlacedItem[] {
  const unnamed = items.filter(({ item }) => item.documentId === "").length;
  if (flags.documentId !== undefined && unnamed > 1) {
    throw new CommandError(
      `--document-id names one memory, but there are ${unnamed}, and each would replace the last. Group them with --tag instead.`,
    );
  }
  const date = parseDateFlag("--occurred-at", flags.occurredAt, flags);
  const keyAt = (index: number): string | undefined =>
    flags.idempotencyKey !== undefined && items.length > 1
      ? `${flags.idempotencyKey}:${index + 1}`
      : flags.idempotencyKey;

  return items.map(({ place, item }, index) => {
    const flagOffset = item.occurredAt === undefined ? date?.timeZone : undefined;
    const filled = {
      ...item,
      tags: [...new Set([...item.tags, ...(flags.tag ?? [])])],
      metadata: (item.metadata ?? flags.metadata) && { ...flags.metadata, ...item.metadata },
      contentType: item.contentType || (flags.contentType ?? ""),
      factType: item.factType || (flags.factType ?? ""),
      occurredAt: item.occurredAt ?? startOf(date),
      source: item.source || (flags.source ?? ""),
      sessionId: item.sessionId || (flags.sessionId ?? ""),
      documentId: item.documentId || (flags.documentId ?? ""),
      importance: item.importance ?? flags.importance,
      idempotencyKey: item.idempotencyKey || (keyAt(index) ?? ""),
      timeZone: item.timeZone || (flagOffset ?? flags.timeZone ?? ""),
    };
    return { place, item: filled };
  });
}
