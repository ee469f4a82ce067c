import type { Memory } from "../../gen/astrocyte/v1/memory_pb.js";
import type { UpdateMemoryRequest } from "../../gen/astrocyte/v1/memory_service_pb.js";
import { invalidField } from "../errors/service-error.js";
import { openBankWriter } from "../ledger/bank-writer.js";
import { isDerived } from "../ledger/derivation/origin.js";
import { isHeld, legalHold, recordBlocked } from "../ledger/holds.js";
import type { MemoryContent, MemoryRecord } from "../ledger/records.js";
import { digest } from "../pipeline/digest.js";
import { draftMemory } from "../pipeline/draft.js";
import { linkByContent } from "../pipeline/learning/link-by-content.js";
import type { Screened } from "../policy/barriers/apply-barriers.js";
import { type GovernedBank, readAllowance, takeOne } from "../policy/homeostasis/allowance.js";
import { reportLimits } from "../policy/homeostasis/limit-error.js";
import { announcePii } from "./announce-pii.js";
import type { MemoryDependencies } from "./dependencies.js";
import { queueExtraction } from "./derivation/queue-extraction.js";
import { embedDrafts, SEMANTIC_TARGET } from "./embed-drafts.js";
import { requireMemory } from "./get-memory.js";
import { toMemory } from "./messages.js";
import { screenContent } from "./screen-content.js";
import { showMemory } from "./shown-links.js";
import type { Call } from "./use-cases.js";
import { checkContent } from "./validation/content.js";
import { checkBankId, checkRequiredText } from "./validation/fields.js";

function checkChanges(request: UpdateMemoryRequest): void {
  const { content, metadata, factType, occurredAt, importance, source, timeZone } = request;
  const fields = [content, metadata, factType, occurredAt, importance, source, timeZone];
  const hasTags = request.tags.length > 0;
  if (hasTags && request.clearTags) {
    throw invalidField("clear_tags", "cannot be set together with tags");
  }
  if (!hasTags && !request.clearTags && fields.every((field) => field === undefined)) {
    throw invalidField("content", "or another field to change is required");
  }
}

function applyChanges(memory: Memory, request: UpdateMemoryRequest): MemoryContent {
  return checkContent({
    content: request.content ?? memory.text,
    metadata: request.metadata ?? memory.metadata,
    tags: request.tags.length > 0 || request.clearTags ? request.tags : memory.tags,
    contentType: memory.contentType,
    factType: request.factType ?? memory.factType,
    occurredAt: request.occurredAt ?? memory.occurredAt,
    timeZone: request.timeZone ?? memory.timeZone,
    source: request.source ?? memory.source,
    sessionId: memory.sessionId,
    documentId: memory.documentId,
    importance: request.importance ?? memory.importance,
  });
}

/** Writes the version that follows `base`. Gives undefined if another update got there first. */
async function tryUpdate(
  dependencies: MemoryDependencies,
  bank: GovernedBank,
  base: MemoryRecord,
  screened: Screened,
  call: Call,
): Promise<MemoryRecord | undefined> {
  const { content } = screened;
  const { ledger, outbox, now, newId } = dependencies;
  const { bankId, memoryId } = base;
  const demand = { banks: [bank], operation: "retain" } as const;
  // Asked first, so that a refused update costs no embedding.
  const forecast = await ledger.read((session) =>
    readAllowance(session, { ...demand, now: now() }),
  );
  const refusal = forecast.refusal();
  if (refusal !== undefined) {
    throw refusal;
  }
  // New words are said now. New labels do not move the day on which the old words were said.
  const draft = draftMemory(content, content.text === base.text ? base.saidAt : now());
  const [embedded] = (await embedDrafts(dependencies, [draft], call, bank.policy)) ?? [];
  call.signal.throwIfAborted();
  const written = await ledger.write(async (session) => {
    const writer = await openBankWriter(session, bankId, now(), call);
    const replaces = await requireMemory(session, bankId, memoryId);
    if (replaces.id !== base.id) {
      return undefined;
    }
    if (await isHeld(session, bankId)) {
      await recordBlocked(session, "replace", {
        bankId,
        author: call,
        at: now(),
        memoryIds: [memoryId],
      });
      return "held";
    }
    await takeOne(session, { ...demand, now: now() });
    const { category, embedding } = embedded ?? {};
    const version = await writer.add({ id: newId(), draft, category, embedding, replaces });
    announcePii(writer, screened, memoryId);
    const postponed = embedded === undefined ? [SEMANTIC_TARGET] : [];
    const versionIds = await writer.finish();
    const scope = { bankId, settings: dependencies.learning, now: now() };
    await linkByContent(session, scope, writer.written);
    await queueExtraction(session, bank, [version.id], now());
    const change = await outbox.enqueue(session, { bankId, versionIds, postponed });
    return { record: { ...replaces, ...version }, change };
  });
  if (written === "held") {
    throw legalHold();
  }
  if (written !== undefined) {
    await outbox.apply(written.change, call.signal);
  }
  return written?.record;
}

export async function updateMemory(
  dependencies: MemoryDependencies,
  request: UpdateMemoryRequest,
  call: Call,
): Promise<Memory> {
  const bankId = checkBankId(request.bankId);
  const memoryId = checkRequiredText(request.memoryId, "memory_id");
  checkChanges(request);
  const bank = { bankId, policy: await dependencies.policies.forBank(bankId) };
  for (;;) {
    const base = await dependencies.ledger.read((session) =>
      requireMemory(session, bankId, memoryId),
    );
    if (isDerived(base)) {
      throw invalidField("memory_id", "names a derived memory. Update its source, or forget it");
    }
    const memory = toMemory(base);
    const screened = screenContent(dependencies, bank, applyChanges(memory, request), call, base);
    if (digest(screened.content) === digest(checkContent({ ...memory, content: memory.text }))) {
      return showMemory(dependencies, base);
    }
    const updated = await tryUpdate(dependencies, bank, base, screened, call).catch((error) => {
      reportLimits(dependencies, [error], { operation: "update", call });
      throw error;
    });
    if (updated !== undefined) {
      return showMemory(dependencies, updated);
    }
  }
}
