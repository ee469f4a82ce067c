import { ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import type { Memory } from "../../gen/astrocyte/v1/memory_pb.js";
import type { GetMemoryRequest } from "../../gen/astrocyte/v1/memory_service_pb.js";
import { ServiceError } from "../errors/service-error.js";
import type { Session } from "../ledger/ledger.js";
import { loadMemories } from "../ledger/read-memories.js";
import type { MemoryRecord } from "../ledger/records.js";
import type { MemoryDependencies } from "./dependencies.js";
import { showMemory } from "./shown-links.js";
import { checkBankId, checkRequiredText, checkTime } from "./validation/fields.js";

export function memoryNotFound(): ServiceError {
  return new ServiceError(ErrorReason.MEMORY_NOT_FOUND, "The bank holds no such memory", {
    field: "memory_id",
  });
}

/** Loads a memory as it is, or was at `asOf`, or throws `not_found`. */
export async function requireMemory(
  session: Session,
  bankId: string,
  memoryId: string,
  asOf?: number,
): Promise<MemoryRecord> {
  const [record] = await loadMemories(session, { bankId }, [memoryId], asOf);
  if (record === undefined) {
    throw memoryNotFound();
  }
  return record;
}

export async function getMemory(
  dependencies: MemoryDependencies,
  request: GetMemoryRequest,
): Promise<Memory> {
  const bankId = checkBankId(request.bankId);
  const memoryId = checkRequiredText(request.memoryId, "memory_id");
  const asOf = checkTime(request.asOf, "as_of");
  const record = await dependencies.ledger.read((session) =>
    requireMemory(session, bankId, memoryId, asOf),
  );
  return showMemory(dependencies, record, asOf);
}
