import { create } from "@bufbuild/protobuf";
import {
  EngineMemorySchema,
  EngineService,
  type EngineCapabilities as WireCapabilities,
  type EngineHit as WireHit,
} from "../../../gen/astrocyte/plugin/v1/engine_pb.js";
import type { Engine, EngineCapabilities, EngineHit } from "../../spi/engine.js";
import { FILTER_NAMES, RejectedError, type StoreContext } from "../../spi/index-store.js";
import { messageSize, splitIntoBatches, textSize } from "./batches.js";
import { isId, isToken } from "./identifiers.js";
import type { Plugin } from "./plugin.js";
import { fromWireFilterKinds, toWireAttributes, toWireFilter } from "./wire.js";

const NO_LIMIT = Number.POSITIVE_INFINITY;

/** The tags and lengths of a request's namespace and bank. */
const SCOPE_FRAMING_BYTES = 8;

/** Each id costs a row of the ledger to check. */
const MAX_IDS_IN_REPLY = 10_000;

function toCapabilities(declared: WireCapabilities | undefined): EngineCapabilities {
  const limit = (value = 0): number => (value > 0 ? value : NO_LIMIT);
  return {
    persistent: true,
    filters: declared ? fromWireFilterKinds(declared.filters) : FILTER_NAMES,
    forget: declared?.forget ?? true,
    reflect: declared?.reflect ?? true,
    dispositions: declared?.dispositions ?? true,
    maxRetainBytes: limit(declared?.maxRetainBytes),
    maxRecallResults: limit(declared?.maxRecallResults),
  };
}

function findFault(hits: readonly WireHit[], limit: number): string | undefined {
  if (hits.length > limit) {
    return `${hits.length} hits, where the limit was ${limit}`;
  }
  if (hits.some(({ ids }) => ids.length === 0)) {
    return "a hit with no ids";
  }
  const ids = hits.flatMap((hit) => hit.ids);
  if (ids.length > MAX_IDS_IN_REPLY) {
    return `more than ${MAX_IDS_IN_REPLY} ids`;
  }
  if (!ids.every(isId)) {
    return "an id that is empty, too long or holds a NUL";
  }
  const stray = hits.find(({ score }) => !(score >= 0 && score <= 1));
  return stray && `a score of ${stray.score}, which is not from 0 to 1`;
}

/** The memory engine that a plugin serves. */
export function createPluginEngine(plugin: Plugin, { namespace }: StoreContext): Engine {
  const client = plugin.client(EngineService);

  async function negotiate(signal: AbortSignal): Promise<EngineCapabilities> {
    return toCapabilities((await plugin.describe(signal, "engine")).engine);
  }

  async function requireAbility(name: "forget" | "reflect", signal: AbortSignal): Promise<void> {
    if (!(await negotiate(signal))[name]) {
      throw new RejectedError(`The engine at ${plugin.label} cannot ${name}`);
    }
  }

  async function split<Item>(
    bankId: string,
    items: readonly Item[],
    sizeOf: (item: Item) => number,
    signal: AbortSignal,
  ): Promise<Item[][]> {
    const { limits } = await plugin.describe(signal, "engine");
    const fixedBytes = textSize(namespace + bankId) + SCOPE_FRAMING_BYTES;
    return splitIntoBatches(items, { limits, sizeOf, fixedBytes });
  }

  function checkHits(hits: readonly WireHit[], limit: number): EngineHit[] {
    const fault = findFault(hits, limit);
    if (fault !== undefined) {
      throw new Error(`The engine at ${plugin.label} returned ${fault}`);
    }
    return hits.map(({ ids, text, score }) => ({ ids, text, score }));
  }

  return {
    get capabilities() {
      return toCapabilities(plugin.description?.engine);
    },
    async prepare(signal) {
      await negotiate(signal);
      const { identity } = await client.prepareEngine({ namespace }, { signal });
      if (!isToken(identity)) {
        throw new Error(
          `The engine at ${plugin.label} returned an identity that is not 1 to 255 printable characters`,
        );
      }
      return identity;
    },
    async retain(bankId, given, signal) {
      const messages = given.map(({ attributes, ...rest }) =>
        create(EngineMemorySchema, { ...rest, attributes: toWireAttributes(attributes) }),
      );
      const batches = await split(
        bankId,
        messages,
        (message) => messageSize(EngineMemorySchema, message),
        signal,
      );
      for (const memories of batches) {
        await client.retainMemories({ namespace, bankId, memories }, { signal });
      }
    },
    async recall({ bankId, query, filter, limit: wanted }, signal) {
      const limit = Math.min(wanted, (await negotiate(signal)).maxRecallResults);
      const request = { namespace, bankId, query, filter: toWireFilter(filter), limit };
      return checkHits((await client.recallMemories(request, { signal })).hits, limit);
    },
    async remove(bankId, given, signal) {
      await requireAbility("forget", signal);
      for (const ids of await split(bankId, given, textSize, signal)) {
        await client.forgetMemories({ namespace, bankId, ids }, { signal });
      }
    },
    async reflect({ filter, dispositions, ...question }, signal) {
      await requireAbility("reflect", signal);
      const request = { ...question, ...dispositions, namespace, filter: toWireFilter(filter) };
      const { answer, sources, truncated } = await client.reflectOnMemories(request, { signal });
      return { answer, sources: checkHits(sources, NO_LIMIT), truncated };
    },
    close: async () => {},
  };
}
