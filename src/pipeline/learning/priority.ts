import type { MemoryRecord } from "../../ledger/records.js";
import type { LearningSettings } from "./settings.js";

type Used = Pick<MemoryRecord, "importance" | "recallCount">;

const ORDINARY: Used = { importance: 0.5, recallCount: 0 };

/** The importance that the caller gave, combined with how often the memory has been recalled. */
export function priorityOf({ importance, recallCount }: Used, settings: LearningSettings): number {
  const use = Math.log1p(recallCount);
  return settings.importance_mode === "composite"
    ? settings.importance_alpha * importance + settings.importance_beta * use
    : importance + use;
}

/** Rises with priority, from -1 to 1, so that no number of recalls outweighs a clear match. */
export function importanceSignal(memory: Used, settings: LearningSettings): number {
  return Math.tanh(priorityOf(memory, settings) - priorityOf(ORDINARY, settings));
}
