import type { Memory } from "../../gen/astrocyte/v1/memory_pb.js";
import { invalidField } from "../errors/service-error.js";
import type { MemoryRecord } from "../ledger/records.js";
import { LIMITS } from "./limits.js";
import { toMemory } from "./messages.js";
import { checkAmount, checkText } from "./validation/fields.js";

const DEFAULT_PAGE_SIZE = 100;

/** With one more memory of the largest size, a page stays under gRPC clients' usual 4 MiB. */
const MAX_PAGE_BYTES = 3 * 1024 * 1024;

/** Rows are read this many at a time, so that a page of long memories loads few that it cannot hold. */
const READ_SIZE = 128;

/** Ids, times and framing. */
const OVERHEAD_BYTES = 256;

export interface Listing {
  /** Of all that selects the memories. A token is valid only with the same. */
  readonly queryDigest: string;
  /** The field that rises along the listing, from 1. `load` reads on from a value of it. */
  readonly orderedBy: "sequence" | "version";
  load(after: number, limit: number): Promise<MemoryRecord[]>;
}

function sizeOf({ text, metadata, tags, source, documentId, dates }: MemoryRecord): number {
  const labels = JSON.stringify([metadata, tags, source, documentId, dates]);
  return Buffer.byteLength(text) + Buffer.byteLength(labels) + OVERHEAD_BYTES;
}

/** A token is the position of the last memory sent, and a digest that binds it to its query. */
function readToken(token: string, queryDigest: string): number {
  const parts = /^(\d{1,15})\.(.*)$/.exec(checkText(token, "page_token"));
  if (token !== "" && parts?.[2] !== queryDigest) {
    throw invalidField(
      "page_token",
      "does not come from a listing with this bank and these filters",
    );
  }
  return Number(parts?.[1] ?? 0);
}

/** Checks a request's paging fields, and reads the page that they name. */
export async function readMemoryPage(
  request: { readonly pageSize: number; readonly pageToken: string },
  listing: Listing,
): Promise<{ memories: Memory[]; nextPageToken: string }> {
  const pageSize = checkAmount(request.pageSize, "page_size", LIMITS.pageSize) ?? DEFAULT_PAGE_SIZE;
  let after = readToken(request.pageToken, listing.queryDigest);
  const memories: Memory[] = [];
  let bytes = 0;
  for (;;) {
    const limit = Math.min(READ_SIZE, pageSize + 1 - memories.length);
    const records = await listing.load(after, limit);
    for (const record of records) {
      if (memories.length === pageSize || bytes >= MAX_PAGE_BYTES) {
        return { memories, nextPageToken: `${after}.${listing.queryDigest}` };
      }
      memories.push(toMemory(record));
      bytes += sizeOf(record);
      after = record[listing.orderedBy];
    }
    if (records.length < limit) {
      return { memories, nextPageToken: "" };
    }
  }
}
