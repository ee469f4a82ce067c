import type { Session } from "../../ledger/ledger.js";
import { findVersionIds } from "../../ledger/link-sources.js";
import { createLinkEditor } from "./link-editor.js";
import type { LearningScope } from "./settings.js";

/** Hits below these places share a recall mostly because the page had room. */
const CO_RECALLED_HITS = 4;

/**
 * Each co-recall takes a link this share of the way to its ceiling, which is a share of
 * `edge_weight_default`. Only Feedback goes higher, or asking often would prove a link right.
 */
const CO_RECALL = { step: 0.2, ceiling: 0.5 };

/** Memories that helped together are linked pair by pair, so only this many of them. */
const LINKED_HELPFUL = 6;

/** What one Feedback says. */
export interface Judgement {
  /** Each helpful memory, with how much its links gain. */
  readonly gains: ReadonlyMap<string, number>;
  readonly unhelpful: readonly string[];
  /** What the recall returned. */
  readonly recalled: readonly string[];
}

function pairsOf(ids: readonly string[]): [string, string][] {
  return ids.flatMap((from, index) =>
    ids.slice(index + 1).map((to): [string, string] => [from, to]),
  );
}

/** Links the best hits of each recall to each other. They must be current, and the bank locked. */
export async function linkByCoRecall(
  session: Session,
  scope: LearningScope,
  recalls: readonly (readonly string[])[],
): Promise<void> {
  const ceiling = scope.settings.edge_weight_default * CO_RECALL.ceiling;
  const weigh = (current = 0): number => current + CO_RECALL.step * Math.max(0, ceiling - current);
  const pairs = recalls.flatMap((memoryIds) => pairsOf(memoryIds.slice(0, CO_RECALLED_HITS)));
  const editor = createLinkEditor(session, scope);
  await editor.load(pairs.flat());
  for (const [from, to] of pairs) {
    editor.change(from, to, { reason: "co_recall", weigh, coOccurrences: 1 });
  }
  await editor.save();
}

/**
 * Links the helpful memories to each other, and moves the links between each memory that was judged
 * and the others of its recall, once each. Those judged must be current, and the bank locked.
 */
export async function linkByFeedback(
  session: Session,
  scope: LearningScope,
  { gains, unhelpful, recalled }: Judgement,
): Promise<void> {
  const { bankId, settings } = scope;
  const judged = new Set([...gains.keys(), ...unhelpful]);
  const involved = await findVersionIds(session, bankId, [...judged, ...recalled]);
  const editor = createLinkEditor(session, scope);
  await editor.load([...involved.keys()]);
  const existing = [...judged].flatMap((from) =>
    editor
      .linksOf(from)
      .filter(({ memoryId }) => involved.has(memoryId))
      .map(({ memoryId }): [string, string] => [from, memoryId]),
  );
  const together = pairsOf([...gains.keys()].slice(0, LINKED_HELPFUL));
  const pairs = new Map([...existing, ...together].map((pair) => [pair.toSorted().join(), pair]));
  for (const [from, to] of pairs.values()) {
    const isWeakened = [from, to].some((end) => judged.has(end) && !gains.has(end));
    const gain = Math.max(gains.get(from) ?? 0, gains.get(to) ?? 0);
    const weigh = (current = 0): number => {
      const { edge_weight_default: usual, feedback_weaken_rate: loss } = settings;
      if (isWeakened) {
        return current - loss;
      }
      // A memory that only stood beside a helpful one must not come to ride on it.
      return gains.has(from) && gains.has(to)
        ? Math.max(current, usual) + gain
        : Math.max(current, Math.min(usual, current + gain));
    };
    editor.change(from, to, { reason: "feedback", weigh });
  }
  await editor.save();
}
