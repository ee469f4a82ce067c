import type { Session } from "../../ledger/ledger.js";
import { addUsage, type RecallEvent } from "../../ledger/usage.js";
import { learnLesson } from "./lessons.js";
import { linkByFeedback } from "./link-by-use.js";
import type { LearningScope, LearningSettings } from "./settings.js";

/**
 * How far one Feedback moves a query's verdict on a memory, on its scale from -1 to 1. What a caller
 * states overrules all before it. A response tends to echo whatever was recalled, so it only nudges.
 */
const LESSON_STEP = { stated: 2, aligned: 0.05 };

/** Which memories helped with a recall, and which did not. */
export interface Verdict {
  /** Each helpful memory, with how much its links gain. */
  readonly gains: ReadonlyMap<string, number>;
  readonly unhelpful: readonly string[];
  readonly lessonStep: number;
}

export function statedVerdict(
  helpful: readonly string[],
  unhelpful: readonly string[],
  settings: LearningSettings,
): Verdict {
  const gains = new Map(helpful.map((memoryId) => [memoryId, settings.edge_reinforce_amount]));
  return { gains, unhelpful, lessonStep: LESSON_STEP.stated };
}

/** Judges memories by their cosines to a response. Those neither close nor far are left alone. */
export function verdictByAlignment(
  memories: readonly { readonly memoryId: string; readonly cosine: number }[],
  settings: LearningSettings,
): Verdict {
  const gains = memories
    .filter(({ cosine }) => cosine >= settings.feedback_align_strengthen)
    .sort((left, right) => right.cosine - left.cosine)
    .map(({ memoryId, cosine }) => [memoryId, settings.feedback_strengthen_rate * cosine] as const);
  const unhelpful = memories
    .filter(({ cosine }) => cosine < settings.feedback_align_weaken)
    .map(({ memoryId }) => memoryId);
  return { gains: new Map(gains), unhelpful, lessonStep: LESSON_STEP.aligned };
}

/** Teaches a locked bank a verdict on a recall, and counts the memories moved. Unknown ids are passed over. */
export async function applyVerdict(
  session: Session,
  scope: LearningScope,
  verdict: Verdict,
  { memoryIds: recalled, cue }: Pick<RecallEvent, "memoryIds" | "cue">,
): Promise<{ strengthened: number; weakened: number }> {
  const move = async (memoryIds: readonly string[], direction: number): Promise<string[]> => {
    const changes = memoryIds.map((memoryId) => ({ memoryId, recalls: 0, feedback: direction }));
    const moved = new Set(await addUsage(session, scope.bankId, changes));
    return memoryIds.filter((memoryId) => moved.has(memoryId));
  };
  const helpful = await move([...verdict.gains.keys()], 1);
  const unhelpful = await move(verdict.unhelpful, -1);
  const gains = new Map(helpful.map((memoryId) => [memoryId, verdict.gains.get(memoryId) ?? 0]));
  await linkByFeedback(session, scope, { gains, unhelpful, recalled });
  const steps = new Map([
    ...helpful.map((memoryId) => [memoryId, verdict.lessonStep] as const),
    ...unhelpful.map((memoryId) => [memoryId, -verdict.lessonStep] as const),
  ]);
  if (cue !== undefined && steps.size > 0) {
    await learnLesson(session, scope, cue, steps);
  }
  return { strengthened: helpful.length, weakened: unhelpful.length };
}
