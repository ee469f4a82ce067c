import { findTwin, findWordings, type Twin } from "../ledger/duplicates.js";
import { loadMemories } from "../ledger/read-memories.js";
import type { Embedding, MemoryDraft } from "../ledger/records.js";
import { gistKeyOf, isShortReply, nearnessOf, occasionOf } from "../pipeline/duplicates.js";
import type { Admission } from "./admit-item.js";

/** The most wordings of one statement that are compared, which bounds the cost in any bank. */
const MAX_WORDINGS = 16;

async function findOnOccasion(
  { session, bankId, writer }: Admission,
  draft: MemoryDraft,
  fingerprint: string,
): Promise<Twin | undefined> {
  const twin = await findTwin(session, bankId, fingerprint, occasionOf(draft));
  if (twin !== undefined && isShortReply(draft) && twin.saidAt !== draft.occurredAt) {
    const isRepeatOfLastTurn = twin.turn === (await writer.lastTurn(draft.sessionId));
    return isRepeatOfLastTurn ? twin : undefined;
  }
  return twin;
}

async function findRewording(
  admission: Admission,
  draft: MemoryDraft,
  embedding: Embedding,
  wordings: readonly string[],
): Promise<Twin | undefined> {
  const { session, bankId, dedup } = admission;
  const scope = { bankId, model: embedding.model };
  for (const fingerprint of wordings.filter((each) => each !== draft.fingerprint)) {
    const twin = await findOnOccasion(admission, draft, fingerprint);
    const [record] = twin === undefined ? [] : await loadMemories(session, scope, [twin.memoryId]);
    const stored = record?.embedding;
    if (stored !== undefined && nearnessOf(embedding, stored) >= dedup.similarity_threshold) {
      return twin;
    }
  }
  return undefined;
}

/** The id of a memory that says what the draft says, with its labels and on its occasion. */
export async function findDuplicate(
  admission: Admission,
  draft: MemoryDraft,
  embedding: Embedding | undefined,
): Promise<string | undefined> {
  const { session, bankId, dedup } = admission;
  const comparesMeaning = embedding !== undefined && dedup.similarity_threshold < 1;
  const limit = comparesMeaning ? MAX_WORDINGS : 1;
  // Its own wording has the same start as these, so one query settles most new memories.
  const wordings = await findWordings(session, bankId, gistKeyOf(draft), limit);
  if (wordings.length === 0) {
    return undefined;
  }
  const twin = await findOnOccasion(admission, draft, draft.fingerprint);
  if (twin !== undefined || !comparesMeaning) {
    return twin?.memoryId;
  }
  return (await findRewording(admission, draft, embedding, wordings))?.memoryId;
}
