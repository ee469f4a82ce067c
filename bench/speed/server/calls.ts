// The calls that are timed. Each throws `FailedCall` unless its reply shows all the work done.
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { AdminService } from "../../../gen/astrocyte/v1/admin_service_pb.js";
import {
  MemoryService,
  type RecallResponse,
  type RetainResponse,
  type RetainResult,
} from "../../../gen/astrocyte/v1/memory_service_pb.js";
import type { Turn } from "../corpus/corpus.js";
import { FailedCall } from "../load/tally.js";
import type { Channel } from "./channel.js";

const { method } = MemoryService;

/** Of a text that is searched for by its own words. */
const SEARCHED_CHARACTERS = 300;

export interface Question {
  readonly bankId: string;
  readonly query: string;
}

export interface Batch {
  readonly bankId: string;
  readonly turns: readonly Turn[];
}

function toItem({ index, content, sessionId, occurredAtMs }: Turn) {
  const occurredAt = timestampFromMs(occurredAtMs);
  return { content, sessionId, occurredAt, metadata: { turn: index } };
}

function assertWhole({ degraded }: { degraded: readonly string[] }): void {
  if (degraded.length > 0) {
    throw new FailedCall(`degraded (${degraded.join(", ")})`);
  }
}

function storedId(result: RetainResponse | RetainResult): string {
  if ("error" in result && result.error !== undefined) {
    throw new FailedCall(`item refused (${result.error.code})`);
  }
  if (!result.stored || result.deduplicated) {
    throw new FailedCall("deduplicated");
  }
  assertWhole(result);
  return result.memoryId;
}

/** With no `effort`, the server's default. */
export async function recall(
  channel: Channel,
  question: Question,
  effort?: string,
): Promise<RecallResponse> {
  const reply = await channel.call(method.recall, { ...question, effort });
  assertWhole(reply);
  if (reply.hits.length === 0) {
    throw new FailedCall("no hits");
  }
  return reply;
}

/** Gives the new memory's id. */
export async function retain(channel: Channel, bankId: string, turn: Turn): Promise<string> {
  return storedId(await channel.call(method.retain, { bankId, ...toItem(turn) }));
}

/** Encodes a batch now. The function that sends it gives the new memories' ids. */
export function prepareBatch(channel: Channel, { bankId, turns }: Batch): () => Promise<string[]> {
  const send = channel.prepare(method.batchRetain, { bankId, items: turns.map(toItem) });
  return async () => {
    const { results } = await send();
    if (results.length !== turns.length) {
      throw new FailedCall("results missing");
    }
    return results.map(storedId);
  };
}

/** Checks that both the vector and the keyword index have the batch's longest turn. */
export async function assertSearchable(channel: Channel, batch: Batch): Promise<void> {
  const turn = batch.turns.reduce((longest, other) =>
    other.content.length > longest.content.length ? other : longest,
  );
  const { hits } = await channel.call(method.recall, {
    bankId: batch.bankId,
    query: turn.content.slice(0, SEARCHED_CHARACTERS).toWellFormed(),
    sessionId: turn.sessionId,
    maxResults: 100,
    readOnly: true,
    explain: true,
  });
  const arms = hits.find((hit) => hit.metadata?.turn === turn.index)?.explanation?.arms ?? [];
  if (!arms.includes("semantic") || !arms.includes("keyword")) {
    throw new FailedCall("not searchable");
  }
}

/** Calls the first hit helpful, and the last one unhelpful. */
export async function giveFeedback(
  channel: Channel,
  bankId: string,
  { recallId, hits }: RecallResponse,
): Promise<void> {
  const ids = hits.map((hit) => hit.memoryId);
  const verdict = { helpfulIds: ids.slice(0, 1), unhelpfulIds: ids.slice(1).slice(-1) };
  await channel.call(method.feedback, { bankId, recallId, ...verdict });
}

export async function forget(channel: Channel, bankId: string, memoryIds: string[]): Promise<void> {
  const reply = await channel.call(method.forget, { bankId, memoryIds });
  assertWhole(reply);
  if (reply.deletedCount !== memoryIds.length) {
    throw new FailedCall("not forgotten");
  }
}

export async function countMemories(channel: Channel, bankId: string): Promise<number> {
  const { bank } = await channel.call(AdminService.method.getBank, { bankId });
  return bank?.memoryCount ?? 0;
}
