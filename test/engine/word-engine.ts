import { randomUUID } from "node:crypto";
import { Code, ConnectError, type ConnectRouter, type ServiceImpl } from "@connectrpc/connect";
import {
  type EngineCapabilities,
  type EngineMemory,
  EngineService,
} from "../../gen/astrocyte/plugin/v1/engine_pb.js";
import type { Filter } from "../../gen/astrocyte/plugin/v1/index_pb.js";
import { analyze } from "../../src/pipeline/terms/analyze.js";
import {
  fromWireAttributes,
  fromWireFilter,
  toWireFilterKinds,
} from "../../src/providers/plugin/wire.js";
import { matchesFilter } from "../../src/spi/index-entry.js";
import { FILTER_NAMES } from "../../src/spi/index-store.js";
import { addHandshake } from "../support/plugin-server.js";

export type Capabilities = Partial<Omit<EngineCapabilities, `$${string}`>>;
export type Handlers = ServiceImpl<typeof EngineService>;

interface Scope {
  namespace: string;
  bankId: string;
}

/** An engine that ranks by shared words, and into which a test can put faults. */
export function createWordEngine(declared: Capabilities = {}) {
  const banks = new Map<string, Map<string, EngineMemory>>();
  let identity = randomUUID();

  function bankOf({ namespace, bankId }: Scope) {
    const key = `${namespace} ${bankId}`;
    const bank = banks.get(key) ?? new Map<string, EngineMemory>();
    banks.set(key, bank);
    return bank;
  }

  function search(request: Scope & { query: string; filter?: Filter | undefined }) {
    const words = analyze(request.query);
    return [...bankOf(request).values()]
      .filter(
        ({ attributes }) =>
          request.filter === undefined ||
          matchesFilter(fromWireAttributes(attributes), fromWireFilter(request.filter)),
      )
      .map(({ id, text }) => {
        const own = new Set(analyze(text));
        return {
          ids: [id],
          text,
          score: words.filter((word) => own.has(word)).length / words.length,
        };
      })
      .filter(({ score }) => score > 0)
      .sort((left, right) => right.score - left.score);
  }

  const sound: Handlers = {
    prepareEngine: () => ({ identity }),
    retainMemories(request) {
      for (const memory of request.memories) {
        bankOf(request).set(memory.id, memory);
      }
      return {};
    },
    recallMemories: (request) => ({ hits: search(request).slice(0, request.limit) }),
    forgetMemories(request) {
      for (const id of request.ids) {
        bankOf(request).delete(id);
      }
      return {};
    },
    reflectOnMemories(request) {
      const sources = search(request).slice(0, 2);
      const answer = sources.map(({ text }, index) => `I recall: ${text} [${index + 1}]`).join(" ");
      return { answer, sources };
    },
  };

  const faults: Partial<Handlers> = {};
  const engine = {
    sound,
    /** Replace the sound handlers, from the next call on. */
    faults,
    texts: () => [...banks.values()].flatMap((bank) => [...bank.values()].map(({ text }) => text)),
    wipe() {
      banks.clear();
      identity = randomUUID();
    },
    routes(router: ConnectRouter) {
      const filters = toWireFilterKinds(FILTER_NAMES);
      addHandshake(router, { engine: { filters, forget: true, ...declared } });
      const now = () => ({ ...sound, ...engine.faults });
      router.service(EngineService, {
        prepareEngine: (request, context) => now().prepareEngine(request, context),
        retainMemories: (request, context) => now().retainMemories(request, context),
        recallMemories: (request, context) => now().recallMemories(request, context),
        forgetMemories: (request, context) => now().forgetMemories(request, context),
        reflectOnMemories: (request, context) => now().reflectOnMemories(request, context),
      });
    },
  };
  return engine;
}

export function outage(): never {
  throw new ConnectError("out of order", Code.Unavailable);
}
