import { create } from "@bufbuild/protobuf";
import {
  type ListMemoryVersionsRequest,
  type ListMemoryVersionsResponse,
  ListMemoryVersionsResponseSchema,
} from "../../gen/astrocyte/v1/memory_service_pb.js";
import { loadHistory } from "../ledger/read-memories.js";
import { digest } from "../pipeline/digest.js";
import type { MemoryDependencies } from "./dependencies.js";
import { memoryNotFound } from "./get-memory.js";
import { readMemoryPage } from "./memory-page.js";
import { checkBankId, checkRequiredText } from "./validation/fields.js";

export async function listMemoryVersions(
  { ledger }: MemoryDependencies,
  request: ListMemoryVersionsRequest,
): Promise<ListMemoryVersionsResponse> {
  const bankId = checkBankId(request.bankId);
  const memoryId = checkRequiredText(request.memoryId, "memory_id");
  const { memories, nextPageToken } = await readMemoryPage(request, {
    queryDigest: digest("versions", bankId, memoryId),
    orderedBy: "version",
    load: (after, limit) =>
      ledger.read((session) => loadHistory(session, bankId, { memoryId, after, limit })),
  });
  if (memories.length === 0) {
    throw memoryNotFound();
  }
  return create(ListMemoryVersionsResponseSchema, { versions: memories, nextPageToken });
}
