import { create } from "@bufbuild/protobuf";
import {
  type ListMemoriesRequest,
  type ListMemoriesResponse,
  ListMemoriesResponseSchema,
} from "../../gen/astrocyte/v1/memory_service_pb.js";
import { invalidField } from "../errors/service-error.js";
import { loadPage } from "../ledger/read-memories.js";
import type { MemoryRecord } from "../ledger/records.js";
import { digest } from "../pipeline/digest.js";
import type { MemoryDependencies } from "./dependencies.js";
import { LIMITS } from "./limits.js";
import { toMemory } from "./messages.js";
import { checkAmount, checkBankId, checkText } from "./validation/fields.js";
import { checkFilter } from "./validation/filter.js";

const DEFAULT_PAGE_SIZE = 100;

/** With one more memory of the largest size, a page stays under gRPC clients' usual 4 MiB. */
const MAX_PAGE_BYTES = 3 * 1024 * 1024;

/** Rows are read this many at a time, so that a page of long memories loads few that it cannot hold. */
const READ_SIZE = 128;

/** Ids, times and framing. */
const OVERHEAD_BYTES = 256;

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

export async function listMemories(
  { ledger }: MemoryDependencies,
  request: ListMemoriesRequest,
): Promise<ListMemoriesResponse> {
  const bankId = checkBankId(request.bankId);
  const filter = checkFilter(request);
  const documentId =
    checkText(request.documentId, "document_id", LIMITS.referenceBytes) || undefined;
  const pageSize = checkAmount(request.pageSize, "page_size", LIMITS.pageSize) ?? DEFAULT_PAGE_SIZE;
  const queryDigest = digest(bankId, filter, documentId);
  let after = readToken(request.pageToken, queryDigest);

  const response = create(ListMemoriesResponseSchema);
  let bytes = 0;
  for (;;) {
    const limit = Math.min(READ_SIZE, pageSize + 1 - response.memories.length);
    const query = { filter, documentId, after, limit };
    const records = await ledger.read((session) => loadPage(session, { bankId }, query));
    for (const record of records) {
      if (response.memories.length === pageSize || bytes >= MAX_PAGE_BYTES) {
        response.nextPageToken = `${after}.${queryDigest}`;
        return response;
      }
      response.memories.push(toMemory(record));
      bytes += sizeOf(record);
      after = record.sequence;
    }
    if (records.length < limit) {
      return response;
    }
  }
}
