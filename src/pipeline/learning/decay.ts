import type { Link } from "../../ledger/links.js";
import { DAY_MS } from "../../text/calendar.js";
import type { LearningScope, LearningSettings } from "./settings.js";

export function clampWeight(weight: number, settings: LearningSettings): number {
  return Math.min(settings.edge_weight_max, Math.max(settings.edge_weight_min, weight));
}

/** A link's weight after each whole day since its last update has taken its share. Nothing sweeps. */
export function currentWeight(link: Link, { settings, now }: LearningScope): number {
  const days = Math.max(0, Math.floor((now - link.updatedAt) / DAY_MS));
  return clampWeight(link.weight * (1 - settings.edge_decay_rate) ** days, settings);
}

/** Links with their current weights, heaviest first. Ties go to the one used last. */
export function heaviestFirst(links: readonly Link[], scope: LearningScope): Link[] {
  return links
    .map((link) => ({ ...link, weight: currentWeight(link, scope) }))
    .sort((left, right) => right.weight - left.weight || right.updatedAt - left.updatedAt);
}
