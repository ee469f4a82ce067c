import type { Link } from "../../ledger/links.js";
import { heaviestFirst } from "./decay.js";
import type { Edges } from "./page-rank.js";
import type { LearningScope } from "./settings.js";

/** A path fainter than this goes no further, so only links that use has proved lead far. */
const MIN_STRENGTH = 0.35;

/** A way from a seed over links. */
export interface Path {
  /** The seed first. */
  readonly memoryIds: readonly string[];
  readonly end: string;
  /** The seed's share, times the weight of each link. */
  readonly strength: number;
}

/** The graph, as a walk meets it. */
export interface Terrain {
  loadLinks(memoryIds: readonly string[]): Promise<ReadonlyMap<string, readonly Link[]>>;
  /** The paths whose ends may be shown. No other is followed. */
  admit<Step extends Path>(paths: readonly Step[]): Promise<Step[]>;
}

export interface Walk {
  readonly edges: Edges;
  /** The strongest path to each memory that was reached. */
  readonly paths: ReadonlyMap<string, Path>;
}

/** Walks breadth first from seeds, each with its share, within the limits of the settings. */
export async function walkLinks(
  seeds: ReadonlyMap<string, number>,
  terrain: Terrain,
  scope: LearningScope,
): Promise<Walk> {
  const { settings } = scope;
  const edges = new Map<string, Map<string, number>>();
  const paths = new Map<string, Path>();
  let budget = settings.recall_bfs_max_paths;
  let frontier: Path[] = [...seeds].map(([end, strength]) => ({ memoryIds: [end], end, strength }));

  for (let depth = 0; depth < settings.recall_max_depth && frontier.length > 0; depth++) {
    const lists = await terrain.loadLinks(frontier.map(({ end }) => end));
    const steps = frontier
      .flatMap(({ memoryIds, end: from, strength }) =>
        heaviestFirst(lists.get(from) ?? [], scope)
          .filter(({ memoryId }) => !memoryIds.includes(memoryId))
          .slice(0, settings.recall_bfs_max_branch)
          .map(({ memoryId: end, weight }) => ({
            memoryIds: [...memoryIds, end],
            end,
            strength: strength * weight,
            from,
            weight,
          })),
      )
      .sort((left, right) => right.strength - left.strength)
      .slice(0, budget);
    budget -= steps.length;
    frontier = [];
    for (const step of await terrain.admit(steps)) {
      const { from, end, weight, strength } = step;
      edges.set(from, (edges.get(from) ?? new Map<string, number>()).set(end, weight));
      if (strength > (paths.get(end)?.strength ?? 0)) {
        paths.set(end, step);
        if (budget > 0 && strength >= MIN_STRENGTH && strength > (seeds.get(end) ?? 0)) {
          frontier.push(step);
        }
      }
    }
  }
  return { edges, paths };
}
