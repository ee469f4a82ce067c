import { Code } from "@connectrpc/connect";
import type { Filter } from "../../../gen/astrocyte/plugin/v1/index_pb.js";
import type { EntryFilter, ScoredId } from "../../spi/index-entry.js";
import { findUndeclaredFilters, type IndexCapabilities } from "../../spi/index-store.js";
import { splitIntoBatches } from "./batches.js";
import { checkReply, PluginRefusal } from "./failure.js";
import { areDistinct, isId, isToken } from "./identifiers.js";
import type { Plugin } from "./plugin.js";
import { fromWireFilterKinds, toWireFilter } from "./wire.js";

type StoreKind = "vectorStore" | "documentStore" | "graphStore";

export interface Write<Item> {
  readonly items: readonly Item[];
  readonly sizeOf: (item: Item) => number;
  /** The encoded size of a request with no items. */
  readonly fixedBytes: number;
  readonly send: (batch: Item[]) => Promise<unknown>;
}

/** What the adapters of the three stores share. */
export interface StoreLink {
  /** Those of the latest handshake. Before the first, no filter is known to be applied. */
  readonly capabilities: IndexCapabilities;
  prepare(signal: AbortSignal, ask: () => Promise<{ identity: string }>): Promise<string>;
  write<Item>(write: Write<Item>, signal: AbortSignal): Promise<void>;
  /** The conditions that the plugin applies. Recall applies the rest, and says `degraded`. */
  toFilter(filter: EntryFilter, signal: AbortSignal): Promise<Filter>;
}

export function createStoreLink(plugin: Plugin, kind: StoreKind): StoreLink {
  const capabilities: IndexCapabilities = {
    persistent: true,
    get filters() {
      return fromWireFilterKinds(plugin.description?.[kind]?.filters ?? []);
    },
  };
  return {
    capabilities,
    async prepare(signal, ask) {
      await plugin.describe(signal, kind);
      const { identity } = await ask();
      checkReply(plugin, isToken(identity), "an identity that is empty, too long or unprintable");
      return identity;
    },
    async write({ items, send, ...sizes }, signal) {
      const { limits } = await plugin.describe(signal, kind);
      for (const batch of splitIntoBatches(items, { limits, ...sizes })) {
        await send(batch);
      }
    },
    async toFilter(filter, signal) {
      const promised = capabilities.filters;
      await plugin.describe(signal, kind);
      const lacking = findUndeclaredFilters({ capabilities }, filter);
      // The caller judged by the handshake before this one, and would not say `degraded`.
      const withdrawn = lacking.find((name) => promised.includes(name));
      if (withdrawn !== undefined) {
        const problem = `no longer filters by ${withdrawn}`;
        throw new PluginRefusal(plugin.label, problem, Code.FailedPrecondition);
      }
      const unset = Object.fromEntries(lacking.map((name) => [name, undefined]));
      return toWireFilter({ ...filter, ...unset });
    },
  };
}

/** Checks what a search found. */
export function toMatches(
  plugin: Plugin,
  matches: readonly ScoredId[],
  limit: number,
  isInRange: (score: number) => boolean,
): ScoredId[] {
  checkReply(plugin, matches.length <= limit, `${matches.length} matches for a limit of ${limit}`);
  const ids = matches.map(({ id }) => id);
  const scores = matches.map(({ score }) => score);
  checkReply(plugin, ids.every(isId), "a match with a malformed id");
  checkReply(plugin, areDistinct(ids), "the same match twice");
  checkReply(plugin, scores.every(Number.isFinite), "a score that is not finite");
  checkReply(plugin, scores.every(isInRange), "a score that is out of range");
  const isBestFirst = scores.every((score, index) => score <= (scores[index - 1] ?? score));
  checkReply(plugin, isBestFirst, "matches that are not best first");
  return matches.map(({ id, score }) => ({ id, score }));
}
