import { toBinary } from "@bufbuild/protobuf";
import {
  type RetainItem,
  RetainItemSchema,
  type RetainResult,
} from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { LIMITS } from "../../memory/limits.js";
import { CommandError } from "../command-error.js";
import type { MemoryClient } from "../connection.js";

/** An item to retain, with where it was written, as `notes.json:3`. */
export interface PlacedItem {
  readonly place: string;
  readonly item: RetainItem;
}

export interface SendOptions {
  readonly bankId: string;
  readonly signal?: AbortSignal;
  /** Called after each batch, with the number of items sent so far. */
  readonly onProgress: (sent: number) => void;
}

/** A batch is a few seconds of embedding at most, so that progress keeps moving. */
const BATCH_ITEMS = Math.min(100, LIMITS.batchItems);
const BATCH_BYTES = Math.min(128 * 1024, LIMITS.requestBytes);

/** An item that is larger than a batch goes alone, with room left for the bank's id. */
const MAX_ITEM_BYTES = LIMITS.requestBytes - 1024;

/** Groups items, in order, into batches that the server accepts. */
export function toBatches(items: readonly PlacedItem[]): RetainItem[][] {
  const batches: RetainItem[][] = [];
  let batch: RetainItem[] = [];
  let batchBytes = 0;
  for (const { place, item } of items) {
    const bytes = toBinary(RetainItemSchema, item).length;
    if (bytes > MAX_ITEM_BYTES) {
      throw new CommandError(`${place}: the item is larger than a request may be; shorten it`);
    }
    if (batch.length === 0 || batch.length === BATCH_ITEMS || batchBytes + bytes > BATCH_BYTES) {
      batch = [];
      batchBytes = 0;
      batches.push(batch);
    }
    batch.push(item);
    batchBytes += bytes;
  }
  return batches;
}

/** Retains items in order, and returns one result for each. */
export async function sendItems(
  client: MemoryClient,
  items: readonly PlacedItem[],
  { bankId, signal, onProgress }: SendOptions,
): Promise<RetainResult[]> {
  const results: RetainResult[] = [];
  for (const batch of toBatches(items)) {
    const response = await client.batchRetain({ bankId, items: batch }, { signal });
    results.push(...response.results);
    onProgress(results.length);
  }
  return results;
}

/** One line for each item that the server refused, starting with its place. */
export function describeRefusals(
  items: readonly PlacedItem[],
  results: readonly RetainResult[],
): string[] {
  return results.flatMap(({ error }, index) => {
    // The server counts from the start of a batch, which means nothing to the user.
    const message = error?.message.replace(/^items\[\d+\]\./, "");
    return message === undefined ? [] : [`${items[index]?.place}: ${message}`];
  });
}
