import { ExponentialBackoff, halfJitterGenerator, handleWhen, retry } from "cockatiel";
import { withTimeLimit } from "../errors/time-limit.js";
import type { Engine } from "../spi/engine.js";
import type { GraphStore } from "../spi/graph-store.js";
import type { IndexStore, SingleIndexStore } from "../spi/index-store.js";
import type { KeywordStore } from "../spi/keyword-store.js";
import type { VectorStore } from "../spi/vector-store.js";
import { isProviderFailure, isRefusal } from "./blame.js";
import { createCircuitBreaker, type GuardOptions } from "./circuit-breaker.js";

export type { GuardOptions };

/** A recall waits on these, so they only outlast a dropped connection. The outbox outlasts outages. */
const FIRST_DELAY_MS = 10;
const MAX_DELAY_MS = 40;

/** Added to the timeout for `prepare`, which may have to create collections and their indexes. */
const PREPARE_ALLOWANCE_MS = 50_000;

type Call = <Result>(
  signal: AbortSignal,
  work: (signal: AbortSignal) => Promise<Result>,
) => Promise<Result>;

interface StoreGuard {
  /** Times each attempt and retries. The breaker counts the call once, when all have failed. */
  readonly call: Call;
  /** Makes one attempt whatever the breaker's state, and tells the breaker nothing. */
  readonly probe: Call;
}

function createStoreGuard(options: GuardOptions): StoreGuard {
  const timeoutMs = options.escalation.timeout_seconds * 1000;
  const breaker = createCircuitBreaker(options);
  const retries = retry(
    handleWhen((error) => !isRefusal(error)),
    {
      // Despite its name, this leaves out the first attempt.
      maxAttempts: options.escalation.max_retries,
      backoff: new ExponentialBackoff({
        generator: halfJitterGenerator,
        initialDelay: FIRST_DELAY_MS,
        maxDelay: MAX_DELAY_MS,
      }),
    },
  );
  return {
    async call(signal, work) {
      // Time that ran out before the store was asked is not the store's fault.
      signal.throwIfAborted();
      return breaker.run(
        () => retries.execute(() => withTimeLimit(timeoutMs, signal, work), signal),
        (error) => isProviderFailure(error, signal),
      );
    },
    probe: (signal, work) => withTimeLimit(timeoutMs + PREPARE_ALLOWANCE_MS, signal, work),
  };
}

function guardIndex(store: IndexStore, { call }: StoreGuard): IndexStore {
  return {
    capabilities: store.capabilities,
    remove: (bankId, ids, signal) => call(signal, (limited) => store.remove(bankId, ids, limited)),
    close: () => store.close(),
  };
}

function guardSingleIndex(store: SingleIndexStore, guard: StoreGuard): SingleIndexStore {
  return {
    ...guardIndex(store, guard),
    prepare: (signal) => guard.probe(signal, (limited) => store.prepare(limited)),
    scan: (cursor, signal) => guard.call(signal, (limited) => store.scan(cursor, limited)),
  };
}

/** Gives a vector store a timeout, retries and a circuit breaker of its own. */
export function guardVectorStore(store: VectorStore, options: GuardOptions): VectorStore {
  const guard = createStoreGuard(options);
  return {
    ...guardIndex(store, guard),
    prepare: (model, signal) => guard.probe(signal, (limited) => store.prepare(model, limited)),
    scan: (model, cursor, signal) =>
      guard.call(signal, (limited) => store.scan(model, cursor, limited)),
    upsert: (bankId, model, entries, signal) =>
      guard.call(signal, (limited) => store.upsert(bankId, model, entries, limited)),
    search: (query, signal) => guard.call(signal, (limited) => store.search(query, limited)),
  };
}

/** Gives a keyword store a timeout, retries and a circuit breaker of its own. */
export function guardKeywordStore(store: KeywordStore, options: GuardOptions): KeywordStore {
  const guard = createStoreGuard(options);
  return {
    ...guardSingleIndex(store, guard),
    upsert: (bankId, entries, signal) =>
      guard.call(signal, (limited) => store.upsert(bankId, entries, limited)),
    search: (query, signal) => guard.call(signal, (limited) => store.search(query, limited)),
  };
}

/** Gives a graph store a timeout, retries and a circuit breaker of its own. */
export function guardGraphStore(store: GraphStore, options: GuardOptions): GraphStore {
  const guard = createStoreGuard(options);
  return {
    ...guardSingleIndex(store, guard),
    upsert: (bankId, entries, signal) =>
      guard.call(signal, (limited) => store.upsert(bankId, entries, limited)),
    expand: (query, signal) => guard.call(signal, (limited) => store.expand(query, limited)),
  };
}

/** Gives an engine a timeout, retries and a circuit breaker. Its slow and costly `reflect` has none. */
export function guardEngine(engine: Engine, options: GuardOptions): Engine {
  const guard = createStoreGuard(options);
  return {
    ...guardIndex(engine, guard),
    get capabilities() {
      return engine.capabilities;
    },
    prepare: (signal) => guard.probe(signal, (limited) => engine.prepare(limited)),
    retain: (bankId, memories, signal) =>
      guard.call(signal, (limited) => engine.retain(bankId, memories, limited)),
    recall: (query, signal) => guard.call(signal, (limited) => engine.recall(query, limited)),
    reflect: (question, signal) => engine.reflect(question, signal),
  };
}
