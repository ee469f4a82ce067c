import type { ExpandQuery, GraphStore, Neighbourhood } from "../../spi/graph-store.js";
import type { EntryFilter } from "../../spi/index-entry.js";

/** An entity with more memories than this is a hub: it is not followed from one memory to the next. */
export const FAN_OUT = 8;

/** Enough links to look at for a filter to find some, and few enough to cost nothing at a hub. */
const SCAN_LIMIT = 200;

/** The most entities to step from at once. */
const MAX_ENTITIES = 12;

export interface Walk {
  readonly bankId: string;
  /** The query's entities, rarest first. */
  readonly entities: readonly string[];
  readonly filter: EntryFilter;
  readonly limit: number;
}

export interface WalkResult {
  readonly ids: string[];
  /** Whether an entity of the query had more links than were looked at. */
  readonly isCapped: boolean;
}

function addScore(scores: Map<string, number>, key: string, score: number): void {
  scores.set(key, (scores.get(key) ?? 0) + score);
}

function best(scores: ReadonlyMap<string, number>, count: number): string[] {
  const ranked = [...scores].sort(
    ([leftKey, left], [rightKey, right]) => right - left || (leftKey < rightKey ? 1 : -1),
  );
  return ranked.slice(0, count).map(([key]) => key);
}

/** Shares each entity's score among its memories, by the weight of their links. */
function spread(
  neighbourhoods: readonly Neighbourhood[],
  scoreOf: (entity: string) => number,
): Map<string, number> {
  const scores = new Map<string, number>();
  for (const { entity, degree, entries } of neighbourhoods) {
    for (const { id, links } of entries) {
      const weight = links.find((link) => link.entity === entity)?.weight ?? 0;
      addScore(scores, id, (scoreOf(entity) * weight) / Math.min(degree, SCAN_LIMIT));
    }
  }
  return scores;
}

/**
 * Finds the memories that name the query's entities, and those that share another entity with them.
 * It takes two steps of bounded size, whatever the shape of the graph.
 */
export async function walkGraph(
  graph: GraphStore,
  walk: Walk,
  signal: AbortSignal,
): Promise<WalkResult> {
  const { bankId, filter } = walk;
  const step = (entities: ExpandQuery["entities"]): Promise<Neighbourhood[]> =>
    graph.expand({ bankId, entities, filter, fanOut: FAN_OUT, scanLimit: SCAN_LIMIT }, signal);

  const first = await step(walk.entities.slice(0, MAX_ENTITIES));
  const direct = spread(first, () => 1);
  const bridges = new Map<string, number>();
  for (const { id, links } of first.flatMap(({ entries }) => entries)) {
    for (const link of links.filter(({ entity }) => !walk.entities.includes(entity))) {
      addScore(bridges, link.entity, (direct.get(id) ?? 0) * link.weight);
    }
  }
  const second = bridges.size === 0 ? [] : await step(best(bridges, MAX_ENTITIES));
  const scores = spread(
    second.filter(({ degree }) => degree <= FAN_OUT),
    (entity) => bridges.get(entity) ?? 0,
  );
  for (const [id, score] of direct) {
    addScore(scores, id, score);
  }
  return {
    ids: best(scores, walk.limit),
    isCapped: first.some(({ degree }) => degree > SCAN_LIMIT),
  };
}
