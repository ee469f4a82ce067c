import { create, type DescMessage, type MessageInitShape, toBinary } from "@bufbuild/protobuf";
import type { Limits } from "../../../gen/astrocyte/plugin/v1/provider_plugin_pb.js";
import { RejectedError } from "../../spi/index-store.js";

/** The protocol's default. The host sends no more even if it may, which bounds each reply. */
const MAX_BATCH_ITEMS = 256;
export const DEFAULT_REQUEST_BYTES = 4 * 1024 * 1024;

/** The most that protobuf puts before an item: its tag and its length. */
const FRAMING_BYTES = 7;

export interface BatchOptions<Item> {
  /** From the plugin's handshake. */
  readonly limits: Pick<Limits, "maxBatchItems" | "maxRequestBytes"> | undefined;
  /** The encoded size of one item. */
  readonly sizeOf: (item: Item) => number;
  /** The encoded size of a request with no items. */
  readonly fixedBytes?: number;
}

export function textSize(text: string): number {
  return Buffer.byteLength(text);
}

export function messageSize<Schema extends DescMessage>(
  schema: Schema,
  message: MessageInitShape<Schema>,
): number {
  return toBinary(schema, create(schema, message)).length;
}

/**
 * Splits items, in order, into requests that a plugin takes. No items make no batch. Throws a
 * `RejectedError` if one is too large by itself, since the plugin's refusal would look like an outage.
 */
export function splitIntoBatches<Item>(
  items: readonly Item[],
  { limits, sizeOf, fixedBytes = 0 }: BatchOptions<Item>,
): Item[][] {
  const maxItems = Math.min(limits?.maxBatchItems || MAX_BATCH_ITEMS, MAX_BATCH_ITEMS);
  const maxBytes = limits?.maxRequestBytes || DEFAULT_REQUEST_BYTES;
  const batches: Item[][] = [];
  let bytes = 0;
  for (const item of items) {
    const size = sizeOf(item) + FRAMING_BYTES;
    if (fixedBytes + size > maxBytes) {
      throw new RejectedError(
        `One item needs a request of ${fixedBytes + size} bytes, and the plugin takes ${maxBytes}`,
      );
    }
    const batch = batches.at(-1);
    if (batch !== undefined && batch.length < maxItems && bytes + size <= maxBytes) {
      batch.push(item);
      bytes += size;
    } else {
      batches.push([item]);
      bytes = fixedBytes + size;
    }
  }
  return batches;
}
