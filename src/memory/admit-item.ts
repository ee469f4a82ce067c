import { ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import { ServiceError } from "../errors/service-error.js";
import type { BankWriter } from "../ledger/bank-writer.js";
import { findTwin } from "../ledger/duplicates.js";
import { findKey, insertKey } from "../ledger/idempotency-keys.js";
import type { Session } from "../ledger/ledger.js";
import { findDocument } from "../ledger/read-memories.js";
import type { MemoryDraft, MemoryRecord } from "../ledger/records.js";
import type { IdempotencyRow } from "../ledger/schema.js";
import { isShortReply, occasionOf } from "../pipeline/duplicates.js";
import type { DocumentEmbedding } from "../pipeline/embedding/ready-model.js";

/** An item that has passed validation. */
export interface CheckedItem {
  readonly draft: MemoryDraft;
  /** Digests of the idempotency key and of the item, if it has a key. */
  readonly key: { readonly keyDigest: string; readonly itemDigest: string } | undefined;
}

export interface Admitted {
  readonly memoryId: string;
  readonly deduplicated: boolean;
}

/** An open transaction on a locked bank, which is what makes the checks here hold under concurrency. */
export interface Admission {
  readonly session: Session;
  readonly writer: BankWriter;
  readonly bankId: string;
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
  return { memoryId: earlier.memory_id, deduplicated: earlier.deduplicated === 1 };
}

async function findDuplicate(
  admission: Admission,
  draft: MemoryDraft,
): Promise<string | undefined> {
  const { session, bankId, writer } = admission;
  const twin = await findTwin(session, bankId, draft.fingerprint, occasionOf(draft));
  if (twin !== undefined && isShortReply(draft) && twin.saidAt !== draft.occurredAt) {
    const isRepeatOfLastTurn = twin.turn === (await writer.lastTurn(draft.sessionId));
    return isRepeatOfLastTurn ? twin.memoryId : undefined;
  }
  return twin?.memoryId;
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

async function storeOrMatch(
  admission: Admission,
  draft: MemoryDraft,
  embedded: DocumentEmbedding | undefined,
): Promise<Admitted> {
  let replaces: MemoryRecord | undefined;
  let duplicateId: string | undefined;
  if (draft.documentId === "") {
    duplicateId = await findDuplicate(admission, draft);
  } else {
    replaces = await findDocument(admission.session, admission.bankId, draft.documentId);
    duplicateId = replaces && isUnchanged(replaces, draft) ? replaces.memoryId : undefined;
  }
  if (duplicateId !== undefined) {
    return { memoryId: duplicateId, deduplicated: true };
  }
  const { memoryId } = await admission.writer.add({
    id: admission.newId(),
    draft,
    category: embedded?.category,
    embedding: embedded?.embedding,
    replaces,
  });
  return { memoryId, deduplicated: false };
}

/** Decides whether an item is a retry, a duplicate, a new version or a new memory, and writes it. */
export async function admitItem(
  admission: Admission,
  { draft, key }: CheckedItem,
  embedded: DocumentEmbedding | undefined,
): Promise<Admitted | ServiceError> {
  if (key === undefined) {
    return storeOrMatch(admission, draft, embedded);
  }
  const { session, bankId } = admission;
  const earlier = await findKey(session, bankId, key.keyDigest);
  if (earlier !== undefined) {
    return replay(earlier, key.itemDigest);
  }
  const admitted = await storeOrMatch(admission, draft, embedded);
  await insertKey(session, {
    bank_id: bankId,
    key_digest: key.keyDigest,
    item_digest: key.itemDigest,
    created_at: admission.now,
    memory_id: admitted.memoryId,
    deduplicated: Number(admitted.deduplicated),
  });
  return admitted;
}
