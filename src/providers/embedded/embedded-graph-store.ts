import type { ExpandQuery, GraphEntry, GraphStore, Neighbourhood } from "../../spi/graph-store.js";
import { matchesFilter } from "../../spi/index-entry.js";
import {
  type BankIndex,
  createResidentBanks,
  type EntrySource,
  IN_MEMORY,
} from "./resident-banks.js";

interface Graph extends BankIndex<GraphEntry> {
  expand(query: ExpandQuery): Neighbourhood[];
}

interface Node {
  readonly entry: GraphEntry;
  readonly saidAt: number;
  isLive: boolean;
}

/** The entries that link to one entity, oldest first. Replaced ones stay until they are half. */
interface Holders {
  nodes: Node[];
  degree: number;
}

function createGraph(): Graph {
  const nodes = new Map<string, Node>();
  const holdersByEntity = new Map<string, Holders>();

  function remove(id: string): void {
    const node = nodes.get(id);
    if (node === undefined) {
      return;
    }
    node.isLive = false;
    nodes.delete(id);
    for (const { entity } of node.entry.links) {
      const holders = holdersByEntity.get(entity);
      if (holders === undefined || --holders.degree === 0) {
        holdersByEntity.delete(entity);
      } else if (holders.nodes.length > 2 * holders.degree) {
        holders.nodes = holders.nodes.filter(({ isLive }) => isLive);
      }
    }
  }

  function upsert(entry: GraphEntry): void {
    remove(entry.id);
    if (entry.links.length === 0) {
      return;
    }
    const node = { entry, saidAt: entry.attributes.saidAt, isLive: true };
    nodes.set(entry.id, node);
    for (const { entity } of entry.links) {
      const holders = holdersByEntity.get(entity) ?? { nodes: [], degree: 0 };
      holders.nodes.push(node);
      holders.degree++;
      holdersByEntity.set(entity, holders);
    }
  }

  /** Of the newest live entries, those said last that pass the filter. Ties go to the newer. */
  function latest(holders: Holders, { filter, fanOut, scanLimit }: ExpandQuery): Node[] {
    const best: Node[] = [];
    let scanned = 0;
    for (let index = holders.nodes.length - 1; index >= 0 && scanned < scanLimit; index--) {
      const node = holders.nodes[index];
      if (node?.isLive) {
        scanned++;
        const floor = best[fanOut - 1]?.saidAt ?? Number.NEGATIVE_INFINITY;
        if (node.saidAt > floor && matchesFilter(node.entry.attributes, filter)) {
          best.splice(best.findLastIndex(({ saidAt }) => saidAt >= node.saidAt) + 1, 0, node);
          best.length = Math.min(best.length, fanOut);
        }
      }
    }
    return best;
  }

  function expand(query: ExpandQuery): Neighbourhood[] {
    return [...new Set(query.entities)].flatMap((entity) => {
      const holders = holdersByEntity.get(entity);
      if (holders === undefined) {
        return [];
      }
      const entries = latest(holders, query).map(({ entry: { id, links } }) => ({ id, links }));
      return { entity, degree: holders.degree, entries };
    });
  }

  return { upsert, remove, expand };
}

/** The graph of memories and entities in this process's memory. */
export function createEmbeddedGraphStore(
  source: EntrySource<GraphEntry>,
  idleMs?: number,
): GraphStore {
  const { open, ...writes } = createResidentBanks(source, createGraph, idleMs);
  return {
    ...IN_MEMORY,
    ...writes,
    expand: async (query, signal) => (await open(query.bankId, signal)).expand(query),
  };
}
