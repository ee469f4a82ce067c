import { ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import { ServiceError } from "../errors/service-error.js";
import type { BankWriter } from "../ledger/bank-writer.js";
import { findKey, insertKey } from "../ledger/idempotency-keys.js";
import type { Session } from "../ledger/ledger.js";
import { findDocument } from "../ledger/read-memories.js";
import type { MemoryDraft, MemoryRecord } from "../ledger/records.js";
import type { IdempotencyRow } from "../ledger/schema.js";
import type { DocumentEmbedding } from "../pipeline/embedding/ready-model.js";
import type { DedupPolicy } from "../policy/bank-policy.js";
import type { Allowance } from "../policy/homeostasis/allowance.js";
import { announcePii } from "./announce-pii.js";
import { findDuplicate } from "./find-duplicate.js";
import { requireMemory } from "./get-memory.js";

/** An item that has passed validation. */
export interface CheckedItem {
  readonly draft: MemoryDraft;
  readonly isRedacted: boolean;
  readonly piiTypes: readonly string[];
  /** Digests of the idempotency key and of the item, if it has a key. */
  readonly key: { readonly keyDigest: string; readonly itemDigest: string } | undefined;
}

export interface Admitted {
  readonly memoryId: string;
  readonly deduplicated: boolean;
  /** The memory that the item repeats, if it was stored anyway. */
  readonly duplicateOf?: string | undefined;
  readonly isReplay?: boolean;
}

/** An open transaction on a locked bank, which is what makes the checks here hold under concurrency. */
export interface Admission {
  readonly session: Session;
  readonly writer: BankWriter;
  readonly bankId: string;
  readonly dedup: DedupPolicy;
  readonly allowance: Allowance;
  readonly now: number;
  readonly newId: () => string;
}

function replay(earlier: IdempotencyRow, itemDigest: string): Admitted | ServiceError {
  const field = "idempotency_key";
  if (earlier.item_digest === "") {
    const message = `${field} belongs to a memory that has been forgotten. Use a new key to store it again`;
    return new ServiceError(ErrorReason.MEMORY_FORGOTTEN, message, { field });
  }
  if (earlier.item_digest !== itemDigest) {
    const message = `${field} was already used for a different item`;
    return new ServiceError(ErrorReason.IDEMPOTENCY_KEY_REUSED, message, { field });
  }
  return { memoryId: earlier.memory_id, deduplicated: earlier.deduplicated === 1, isReplay: true };
}

/** A document is its latest text, so any edit is a new version and the day of sending is not. */
function isUnchanged(document: MemoryRecord, draft: MemoryDraft): boolean {
  return (
    document.text === draft.text &&
    document.fingerprint === draft.fingerprint &&
    document.contentType === draft.contentType &&
    document.occurredAt === draft.occurredAt &&
    document.timeZone === draft.timeZone
  );
}

/** Gives the error of a hold, which leaves the transaction fit for the batch's other items. */
async function store(
  { writer, newId }: Admission,
  draft: MemoryDraft,
  embedded: DocumentEmbedding | undefined,
  replaces?: MemoryRecord,
): Promise<Admitted | ServiceError> {
  const { category, embedding } = embedded ?? {};
  try {
    const { memoryId } = await writer.add({ id: newId(), draft, category, embedding, replaces });
    return { memoryId, deduplicated: false };
  } catch (error) {
    if (error instanceof ServiceError && error.reason === ErrorReason.LEGAL_HOLD) {
      return error;
    }
    throw error;
  }
}

async function settleDuplicate(
  admission: Admission,
  draft: MemoryDraft,
  embedded: DocumentEmbedding | undefined,
  duplicateOf: string,
): Promise<Admitted | ServiceError> {
  const { session, bankId, dedup } = admission;
  const isUpdate = dedup.action === "update";
  const replaces = isUpdate ? await requireMemory(session, bankId, duplicateOf) : undefined;
  if (dedup.action === "skip" || replaces?.text === draft.text) {
    return { memoryId: duplicateOf, deduplicated: true };
  }
  const attempt = await store(admission, draft, embedded, replaces);
  // Under a hold the old memory stays as it is, and the new wording goes beside it.
  const stored =
    attempt instanceof ServiceError ? await store(admission, draft, embedded) : attempt;
  return stored instanceof ServiceError ? stored : { ...stored, duplicateOf };
}

async function storeOrMatch(
  admission: Admission,
  { draft, isRedacted }: CheckedItem,
  embedded: DocumentEmbedding | undefined,
): Promise<Admitted | ServiceError> {
  if (draft.documentId !== "") {
    const document = await findDocument(admission.session, admission.bankId, draft.documentId);
    return document !== undefined && isUnchanged(document, draft)
      ? { memoryId: document.memoryId, deduplicated: true }
      : store(admission, draft, embedded, document);
  }
  // What told a redacted item from another may be gone, and even a digest of it could be guessed.
  const duplicateOf =
    admission.dedup.enabled && !isRedacted
      ? await findDuplicate(admission, draft, embedded?.embedding)
      : undefined;
  return duplicateOf === undefined
    ? store(admission, draft, embedded)
    : settleDuplicate(admission, draft, embedded, duplicateOf);
}

/**
 * Decides whether an item is a retry, a duplicate, a new version or a new memory, and writes it.
 * Retries and refused items take nothing from the allowance.
 */
export async function admitItem(
  admission: Admission,
  item: CheckedItem,
  embedded: DocumentEmbedding | undefined,
): Promise<Admitted | ServiceError> {
  const { session, bankId, allowance } = admission;
  const { key } = item;
  const earlier = key && (await findKey(session, bankId, key.keyDigest));
  if (key !== undefined && earlier !== undefined) {
    return replay(earlier, key.itemDigest);
  }
  const admitted = allowance.refusal() ?? (await storeOrMatch(admission, item, embedded));
  if (admitted instanceof ServiceError) {
    return admitted;
  }
  allowance.take();
  const { memoryId, deduplicated, duplicateOf = memoryId } = admitted;
  announcePii(admission.writer, item, memoryId);
  if (deduplicated || admitted.duplicateOf !== undefined) {
    const data = { memory_id: memoryId, duplicate_of: duplicateOf, stored: !deduplicated };
    admission.writer.announce({ type: "on_dedup_detected", data });
  }
  if (key !== undefined) {
    await insertKey(session, {
      bank_id: bankId,
      key_digest: key.keyDigest,
      item_digest: key.itemDigest,
      created_at: admission.now,
      memory_id: admitted.memoryId,
      deduplicated: Number(admitted.deduplicated),
    });
  }
  return admitted;
}
