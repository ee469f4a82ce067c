import { create } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { type Link, LinkSchema, type Memory } from "../../gen/astrocyte/v1/memory_pb.js";
import type { Session } from "../ledger/ledger.js";
import { findVersionIds } from "../ledger/link-sources.js";
import { LINK_REASONS, loadLinks, reasonBit } from "../ledger/links.js";
import type { MemoryRecord } from "../ledger/records.js";
import { heaviestFirst } from "../pipeline/learning/decay.js";
import { priorityOf } from "../pipeline/learning/priority.js";
import type { LearningScope, LearningSettings } from "../pipeline/learning/settings.js";
import type { MemoryDependencies } from "./dependencies.js";
import { MAX_INT32, toMemory } from "./messages.js";

/** The links of each of these memories, heaviest first, to those that are current or were at `asOf`. */
export async function loadShownLinks(
  session: Session,
  scope: LearningScope,
  memoryIds: readonly string[],
  asOf: number | undefined,
): Promise<Map<string, Link[]>> {
  const lists = await loadLinks(session, scope.bankId, memoryIds);
  const otherIds = [...lists.values()].flat().map(({ memoryId }) => memoryId);
  const visible = await findVersionIds(session, scope.bankId, otherIds, asOf);
  const shown = new Map<string, Link[]>();
  for (const [memoryId, links] of lists) {
    const messages = heaviestFirst(links, scope)
      .filter((link) => visible.has(link.memoryId))
      .map((link) =>
        create(LinkSchema, {
          memoryId: link.memoryId,
          weight: link.weight,
          coOccurrences: Math.min(link.coOccurrences, MAX_INT32),
          updatedAt: timestampFromMs(link.updatedAt),
          reasons: LINK_REASONS.filter((reason) => (link.reasons & reasonBit(reason)) !== 0),
        }),
      );
    shown.set(memoryId, messages);
  }
  return shown;
}

/** A memory with the fields that a listing leaves out. */
export function toLinkedMemory(
  record: MemoryRecord,
  links: ReadonlyMap<string, Link[]>,
  settings: LearningSettings,
): Memory {
  return {
    ...toMemory(record),
    links: links.get(record.memoryId) ?? [],
    priority: priorityOf(record, settings),
  };
}

/** One memory, as GetMemory gives it. */
export async function showMemory(
  { ledger, learning, now }: MemoryDependencies,
  record: MemoryRecord,
  asOf?: number,
): Promise<Memory> {
  const scope = { bankId: record.bankId, settings: learning, now: now() };
  const links = await ledger.read((session) =>
    loadShownLinks(session, scope, [record.memoryId], asOf),
  );
  return toLinkedMemory(record, links, learning);
}
