import { setTimeout as sleep } from "node:timers/promises";
import { toBinary } from "@bufbuild/protobuf";
import { durationMs } from "@bufbuild/protobuf/wkt";
import { ConnectError } from "@connectrpc/connect";
import {
  type ErrorDetail,
  ErrorDetailSchema,
  ErrorReason,
} from "../../../gen/astrocyte/v1/errors_pb.js";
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

/** How long to wait out a rate limit. Undefined for any other error, and for a quota, which takes hours. */
function rateDelayMs(detail: ErrorDetail | undefined): number | undefined {
  const delay = detail?.reason === ErrorReason.RATE_LIMITED ? detail.retryDelay : undefined;
  return delay === undefined ? undefined : durationMs(delay);
}

/** Sends a batch, and gives the results that come before the first item over the bank's rate. */
async function sendWhatFits(
  client: MemoryClient,
  items: RetainItem[],
  { bankId, signal }: SendOptions,
): Promise<{ settled: RetainResult[]; delayMs: number | undefined }> {
  try {
    const { results } = await client.batchRetain({ bankId, items }, { signal });
    const delays = results.map(({ error }) => rateDelayMs(error?.detail));
    const first = delays.findIndex((delay) => delay !== undefined);
    return { settled: first === -1 ? results : results.slice(0, first), delayMs: delays[first] };
  } catch (error) {
    const [detail] = error instanceof ConnectError ? error.findDetails(ErrorDetailSchema) : [];
    const delayMs = rateDelayMs(detail);
    if (delayMs === undefined) {
      throw error;
    }
    return { settled: [], delayMs };
  }
}

/** Retains items in order, waiting out rate limits, and returns one result for each. */
export async function sendItems(
  client: MemoryClient,
  items: readonly PlacedItem[],
  options: SendOptions,
): Promise<RetainResult[]> {
  const results: RetainResult[] = [];
  for (const batch of toBatches(items)) {
    while (batch.length > 0) {
      const { settled, delayMs } = await sendWhatFits(client, batch, options);
      batch.splice(0, settled.length);
      results.push(...settled);
      options.onProgress(results.length);
      if (delayMs === undefined) {
        break;
      }
      await sleep(delayMs, undefined, { signal: options.signal });
    }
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
