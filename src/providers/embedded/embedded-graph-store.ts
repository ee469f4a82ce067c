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

/** The entries that link to one entity, oldest first. Replaced ones stay until they are half. */
interface Holders {
  entries: GraphEntry[];
  degree: number;
}

function createGraph(): Graph {
  const entries = new Map<string, GraphEntry>();
  const holdersByEntity = new Map<string, Holders>();
  const isLive = (entry: GraphEntry): boolean => entries.get(entry.id) === entry;

  function remove(id: string): void {
    const links = entries.get(id)?.links ?? [];
    entries.delete(id);
    for (const { entity } of links) {
      const holders = holdersByEntity.get(entity);
      if (holders === undefined || --holders.degree === 0) {
        holdersByEntity.delete(entity);
      } else if (holders.entries.length > 2 * holders.degree) {
        holders.entries = holders.entries.filter(isLive);
      }
    }
  }

  function upsert(given: GraphEntry): void {
    remove(given.id);
    // A copy, since an entry is told from the one that it replaced by identity.
    const entry = { ...given };
    entries.set(entry.id, entry);
    for (const { entity } of entry.links) {
      const holders = holdersByEntity.get(entity) ?? { entries: [], degree: 0 };
      holders.entries.push(entry);
      holders.degree++;
      holdersByEntity.set(entity, holders);
    }
  }

  function newest(holders: Holders, limit: number): GraphEntry[] {
    const found: GraphEntry[] = [];
    for (let index = holders.entries.length - 1; index >= 0 && found.length < limit; index--) {
      const entry = holders.entries[index];
      if (entry !== undefined && isLive(entry)) {
        found.push(entry);
      }
    }
    return found;
  }

  function expand({ entities, filter, fanOut, scanLimit }: ExpandQuery): Neighbourhood[] {
    return [...new Set(entities)].flatMap((entity) => {
      const holders = holdersByEntity.get(entity);
      if (holders === undefined) {
        return [];
      }
      const passing = newest(holders, scanLimit)
        .filter((entry) => matchesFilter(entry.attributes, filter))
        .sort((left, right) => right.attributes.saidAt - left.attributes.saidAt)
        .slice(0, fanOut);
      return {
        entity,
        degree: holders.degree,
        entries: passing.map(({ id, links }) => ({ id, links })),
      };
    });
  }

  return { upsert, remove, expand };
}

/** The graph of memories and entities in this process's memory. */
export function createEmbeddedGraphStore(source: EntrySource<GraphEntry>): GraphStore {
  const { open, ...writes } = createResidentBanks(source, createGraph);
  return {
    ...IN_MEMORY,
    ...writes,
    expand: async (query, signal) => (await open(query.bankId, signal)).expand(query),
  };
}
