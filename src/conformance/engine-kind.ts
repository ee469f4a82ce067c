import type { Engine, EngineHit, EngineMemory } from "../spi/engine.js";
import type { ConformanceCheck } from "./check.js";
import type { Sample } from "./sample.js";
import { type CheckBody, defineChecks, type StoreKind } from "./trial.js";

/** The standard query, which every memory from `toMemory` answers. */
export const QUESTION = "What colour did the lighthouse keeper paint the boathouse door?";

export const ANSWER = "The lighthouse keeper painted the boathouse door green.";
const WEAK_ANSWER = "Some years ago a lighthouse keeper painted a boathouse, or so people say.";

export const CANNOT_FORGET = { skipped: "the engine does not declare forget" };

export function toMemory({ id, attributes, isWeak }: Sample, text?: string): EngineMemory {
  const usual = isWeak ? WEAK_ANSWER : ANSWER;
  return { id, attributes, text: text ?? usual, metadata: {}, contentType: "text", source: "" };
}

/** Each memory that the hits come from, once: an engine may make several hits from one. */
export function sourceIdsOf(hits: readonly EngineHit[]): string[] {
  return [...new Set(hits.flatMap((hit) => hit.ids))];
}

const ENGINE_KIND: StoreKind<Engine> = {
  prepare: (engine, signal) => engine.prepare(signal),
  scan: () => Promise.reject(new Error("An engine cannot be scanned")),
  put: (engine, bankId, entries, signal) =>
    engine.retain(
      bankId,
      entries.map((entry) => toMemory(entry)),
      signal,
    ),
  find: async (engine, query, signal) =>
    sourceIdsOf(await engine.recall({ ...query, query: QUESTION }, signal)),
};

/** Lets a check's clean-up pass over an engine that cannot forget. What it wrote then stays. */
function withLenientRemove(engine: Engine): Engine {
  return {
    ...engine,
    get capabilities() {
      return engine.capabilities;
    },
    remove: async (bankId, ids, signal) =>
      engine.capabilities.forget ? engine.remove(bankId, ids, signal) : undefined,
  };
}

export function defineEngineChecks(
  bodies: Readonly<Record<string, CheckBody<Engine>>>,
): ConformanceCheck<Engine>[] {
  return defineChecks(ENGINE_KIND, bodies).map((check) => ({
    ...check,
    run: (subject) =>
      check.run({
        ...subject,
        open: async (namespace) => withLenientRemove(await subject.open(namespace)),
      }),
  }));
}
