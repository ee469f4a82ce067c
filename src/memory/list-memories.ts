import { create } from "@bufbuild/protobuf";
import {
  type ListMemoriesRequest,
  type ListMemoriesResponse,
  ListMemoriesResponseSchema,
} from "../../gen/astrocyte/v1/memory_service_pb.js";
import { loadPage } from "../ledger/read-memories.js";
import { digest } from "../pipeline/digest.js";
import type { MemoryDependencies } from "./dependencies.js";
import { LIMITS } from "./limits.js";
import { readMemoryPage } from "./memory-page.js";
import { checkBankId, checkText } from "./validation/fields.js";
import { checkFilter } from "./validation/filter.js";

export async function listMemories(
  { ledger }: MemoryDependencies,
  request: ListMemoriesRequest,
): Promise<ListMemoriesResponse> {
  const bankId = checkBankId(request.bankId);
  const filter = checkFilter(request);
  const documentId =
    checkText(request.documentId, "document_id", LIMITS.referenceBytes) || undefined;
  const page = await readMemoryPage(request, {
    queryDigest: digest(bankId, filter, documentId),
    orderedBy: "sequence",
    load: (after, limit) =>
      ledger.read((session) => loadPage(session, { bankId }, { filter, documentId, after, limit })),
  });
  return create(ListMemoriesResponseSchema, page);
}
