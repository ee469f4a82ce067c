import { isDeepStrictEqual } from "node:util";
import { ErrorReason } from "../../../../gen/astrocyte/v1/errors_pb.js";
import { ServiceError } from "../../../errors/service-error.js";
import { findArchived, findArchivedDocument } from "../../../ledger/archive.js";
import { isDerived } from "../../../ledger/derivation/origin.js";
import { findKey } from "../../../ledger/idempotency-keys.js";
import type { Session } from "../../../ledger/ledger.js";
import { findDocument } from "../../../ledger/read-memories.js";
import type { MemoryRecord } from "../../../ledger/records.js";
import { findLastVersion } from "../../../ledger/transfer/import-rows.js";
import { STILL_CURRENT } from "../../../spi/index-entry.js";
import type { VersionEntry } from "./read-entry.js";
import type { ImportRun } from "./run.js";

/** What to do with a line, given what the bank holds. */
export type Plan =
  | { readonly action: "skip" | "replay" }
  /** `previous` is the end of the history that earlier lines have brought. */
  | { readonly action: "add"; readonly previous: MemoryRecord | undefined }
  | { readonly action: "overwrite"; readonly previous: MemoryRecord };

const COMPARED = [
  "text",
  "metadata",
  "tags",
  "contentType",
  "factType",
  "occurredAt",
  "timeZone",
  "source",
  "sessionId",
  "documentId",
  "importance",
] as const;

function isUnchanged(held: MemoryRecord, { draft, fields }: VersionEntry): boolean {
  const isArchived = held.validUntil !== STILL_CURRENT;
  return (
    isArchived === fields.archived &&
    COMPARED.every((key) => isDeepStrictEqual(held[key], draft[key]))
  );
}

/** Whether a last version is a memory, and not a history whose memory is on a line to come. */
async function isWhole(session: Session, last: MemoryRecord): Promise<boolean> {
  if (last.validUntil === STILL_CURRENT || isDerived(last)) {
    return true;
  }
  return (await findArchived(session, last.bankId, [last.memoryId])).length > 0;
}

async function findSameDocument(
  session: Session,
  bankId: string,
  { draft: { documentId }, fields }: VersionEntry,
): Promise<MemoryRecord | undefined> {
  if (documentId === "" || fields.rests_on.length > 0) {
    return undefined;
  }
  const current = await findDocument(session, bankId, documentId);
  return current ?? findArchivedDocument(session, bankId, documentId);
}

function settleConflict(
  { onConflict }: ImportRun,
  entry: VersionEntry,
  held: MemoryRecord,
): Plan | ServiceError {
  if (!entry.isLast || onConflict === "skip") {
    return { action: "skip" };
  }
  if (onConflict === "error") {
    const field = held.memoryId === entry.fields.id ? "id" : "document_id";
    const message = `the bank already has a memory with this ${field}`;
    return new ServiceError(ErrorReason.ALREADY_EXISTS, message, { field });
  }
  // A derived memory has one version for good.
  const isFixed = isDerived(held) || entry.fields.rests_on.length > 0;
  return isFixed || isUnchanged(held, entry)
    ? { action: "skip" }
    : { action: "overwrite", previous: held };
}

async function findReplay(
  session: Session,
  bankId: string,
  { key }: VersionEntry,
): Promise<Plan | ServiceError | undefined> {
  const earlier = key && (await findKey(session, bankId, key.keyDigest));
  if (earlier === undefined) {
    return undefined;
  }
  if (earlier.item_digest === "") {
    const message = "this import stored the memory before, and it has been forgotten since";
    return new ServiceError(ErrorReason.MEMORY_FORGOTTEN, message);
  }
  if (earlier.item_digest !== key?.itemDigest) {
    const message = "import_id was already used with a different line of this number";
    return new ServiceError(ErrorReason.IDEMPOTENCY_KEY_REUSED, message, { field: "import_id" });
  }
  return { action: "replay" };
}

/** Decides from the ledger alone, so that any replica can take any run. It writes nothing. */
export async function planVersion(
  session: Session,
  run: ImportRun,
  entry: VersionEntry,
): Promise<Plan | ServiceError> {
  const { bankId } = run.bank;
  const replay = await findReplay(session, bankId, entry);
  if (replay !== undefined) {
    return replay;
  }
  const last = await findLastVersion(session, bankId, entry.fields.id);
  const document = await findSameDocument(session, bankId, entry);
  // The document comes first, so that no line can give a bank two memories of one.
  const held = document ?? (last && (await isWhole(session, last)) ? last : undefined);
  if (held !== undefined) {
    return settleConflict(run, entry, held);
  }
  const isKnownHistory = !entry.isLast && entry.fields.version <= (last?.version ?? 0);
  return isKnownHistory ? { action: "skip" } : { action: "add", previous: last };
}
