import { FAN_OUT } from "../retrieval/graph-walk.js";
import type { QueryPlan } from "../retrieval/query-plan.js";
import type { Evidence } from "./evidence.js";

/**
 * For each candidate that shares a rare entity with a better one about the query's own entities,
 * how much better that one matches. "Who leads Falcon?" finds Mira, and Mira finds her office.
 */
export function findBridgeGains(
  candidates: readonly Evidence[],
  plan: QueryPlan,
): Map<Evidence, number> {
  const holders = new Map<string, { evidence: Evidence; weight: number; isSource: boolean }[]>();
  for (const evidence of plan.entities.length > 0 ? candidates : []) {
    const { links } = evidence.record;
    const bridges = links.filter(({ entity }) => !plan.entities.includes(entity));
    for (const { entity, weight } of bridges) {
      const others = holders.get(entity) ?? [];
      others.push({ evidence, weight, isSource: bridges.length < links.length });
      holders.set(entity, others);
    }
  }
  const gains = new Map<Evidence, number>();
  for (const sharing of [...holders.values()].filter((each) => each.length <= FAN_OUT)) {
    for (const source of sharing.filter(({ isSource }) => isSource)) {
      for (const { evidence, weight } of sharing.filter(({ isSource }) => !isSource)) {
        const gain = (source.evidence.cosine - evidence.cosine) * source.weight * weight;
        gains.set(evidence, Math.max(gains.get(evidence) ?? 0, gain));
      }
    }
  }
  return gains;
}
