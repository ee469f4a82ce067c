import { getEventListeners } from "node:events";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { GRAPH_CHECKS } from "../../src/conformance/graph-suite.js";
import { KEYWORD_CHECKS } from "../../src/conformance/keyword-suite.js";
import { VECTOR_CHECKS } from "../../src/conformance/vector-suite.js";
import { TimeLimitError, withTimeLimit } from "../../src/errors/time-limit.js";
import { CircuitOpenError } from "../../src/policy/circuit-breaker.js";
import {
  guardGraphStore,
  guardKeywordStore,
  guardVectorStore,
} from "../../src/policy/guard-stores.js";
import { createEmbeddedGraphStore } from "../../src/providers/embedded/embedded-graph-store.js";
import { createEmbeddedKeywordStore } from "../../src/providers/embedded/embedded-keyword-store.js";
import { createEmbeddedVectorStore } from "../../src/providers/embedded/embedded-vector-store.js";
import { RejectedError } from "../../src/spi/index-store.js";
import type { KeywordStore } from "../../src/spi/keyword-store.js";
import { describeConformance } from "../support/conformance.js";
import { createGuardOptions } from "./guard-options.js";

const DOWN = new Error("connection refused");
const QUERY = { bankId: "north", terms: [], filter: {}, limit: 1 };
const NEVER = new AbortController().signal;

async function* emptySource() {}

function hang(): Promise<never> {
  return new Promise(() => {});
}

function createGuarded(escalation: object = {}) {
  const options = createGuardOptions({ circuit_breaker: { failure_threshold: 1 }, ...escalation });
  const inner = createEmbeddedKeywordStore(emptySource);
  const search = vi.fn<KeywordStore["search"]>(inner.search);
  const prepare = vi.fn<KeywordStore["prepare"]>(inner.prepare);
  const store = guardKeywordStore({ ...inner, search, prepare }, options);
  return { ...options, store, search, prepare };
}

/** What a call has given or thrown once `ms` have passed, or `"pending"`. */
async function after(ms: number, call: Promise<unknown>) {
  const outcome = call.catch((error) => error);
  await vi.advanceTimersByTimeAsync(ms);
  return Promise.race([outcome, Promise.resolve("pending")]);
}

describe("a guarded store", () => {
  beforeEach(() => {
    vi.useFakeTimers();
  });

  afterEach(() => {
    vi.useRealTimers();
  });

  it("hides a passing fault", async () => {
    const { store, search, events } = createGuarded();
    search.mockRejectedValueOnce(DOWN);
    expect(await after(50, store.search(QUERY, NEVER))).toEqual([]);
    expect(events()).toEqual([]);
  });

  it.each([0, 2, 3])("gives up within tens of milliseconds after %i retries", async (retries) => {
    const { store, search } = createGuarded({ max_retries: retries });
    search.mockRejectedValue(DOWN);
    expect(await after(70, store.search(QUERY, NEVER))).toBe(DOWN);
    expect(search).toHaveBeenCalledTimes(retries + 1);
  });

  it("gives each attempt timeout_seconds, and then aborts it", async () => {
    const { store, search } = createGuarded({ timeout_seconds: 2, max_retries: 1 });
    search.mockImplementation(hang);
    const call = store.search(QUERY, NEVER);
    expect(await after(3999, call)).toBe("pending");
    expect(await after(20, call)).toBeInstanceOf(TimeLimitError);
    expect(search.mock.calls.map(([, signal]) => signal.aborted)).toEqual([true, true]);
  });

  it("counts a call once, and is left alone from the threshold until it has rested", async () => {
    const { store, search } = createGuarded({ circuit_breaker: { failure_threshold: 2 } });
    search.mockRejectedValue(DOWN);
    expect(await after(50, store.search(QUERY, NEVER))).toBe(DOWN);
    expect(await after(50, store.search(QUERY, NEVER))).toBe(DOWN);
    search.mockReset();
    await expect(store.search(QUERY, NEVER)).rejects.toThrow(CircuitOpenError);
    await expect(store.upsert("north", [], NEVER)).rejects.toThrow(CircuitOpenError);
    await expect(store.remove("north", [], NEVER)).rejects.toThrow(CircuitOpenError);
    await expect(store.scan(undefined, NEVER)).rejects.toThrow(CircuitOpenError);
    expect(search).not.toHaveBeenCalled();
    await expect(createGuarded().store.search(QUERY, NEVER)).resolves.toEqual([]);
    vi.advanceTimersByTime(30_000);
    await expect(store.search(QUERY, NEVER)).resolves.toEqual([]);
  });

  it("neither retries nor counts a refusal", async () => {
    const { store, search, events } = createGuarded();
    search.mockRejectedValue(new RejectedError("too many terms"));
    await expect(store.search(QUERY, NEVER)).rejects.toThrow(RejectedError);
    expect(search).toHaveBeenCalledOnce();
    expect(events()).toEqual([]);
  });

  it.each([
    ["an attempt", hang],
    ["a wait between attempts", () => Promise.reject(DOWN)],
  ])("neither retries nor counts a caller who gives up during %s", async (_, fault) => {
    const { store, search, events } = createGuarded();
    search.mockImplementation(fault);
    const caller = new AbortController();
    const call = store.search(QUERY, caller.signal);
    expect(await after(1, call)).toBe("pending");
    caller.abort();
    expect(await after(10, call)).toBe(caller.signal.reason);
    expect(search).toHaveBeenCalledOnce();
    expect(events()).toEqual([]);
  });

  it("counts a hang that the host's shorter limit ends", async () => {
    const { store, search, events } = createGuarded();
    search.mockImplementation(hang);
    const call = withTimeLimit(500, NEVER, (signal) => store.search(QUERY, signal));
    expect(await after(500, call)).toBeInstanceOf(TimeLimitError);
    expect(search).toHaveBeenCalledOnce();
    expect(events()).toEqual(["circuit_breaker_opened"]);
  });

  it("is not blamed for time that ran out before the call", async () => {
    const { store, events } = createGuarded();
    const spent = AbortSignal.abort(new TimeLimitError("No answer"));
    await expect(store.search(QUERY, spent)).rejects.toThrow(TimeLimitError);
    expect(events()).toEqual([]);
  });

  it("prepares in one longer attempt, which is not counted", async () => {
    const { store, prepare, events } = createGuarded({ timeout_seconds: 1 });
    prepare.mockImplementation(hang);
    const call = store.prepare(NEVER);
    expect(await after(30_000, call)).toBe("pending");
    expect(await after(30_000, call)).toBeInstanceOf(TimeLimitError);
    expect(prepare).toHaveBeenCalledOnce();
    expect(events()).toEqual([]);
  });

  it("prepares while its breaker is open", async () => {
    const { store, search, events } = createGuarded();
    search.mockRejectedValue(DOWN);
    await after(50, store.search(QUERY, NEVER));
    await expect(store.prepare(NEVER)).resolves.toBeTypeOf("string");
    expect(events()).toEqual(["circuit_breaker_opened"]);
  });

  it("leaves no listener or timer behind", async () => {
    const { store, search } = createGuarded();
    const { signal } = new AbortController();
    search.mockRejectedValueOnce(DOWN).mockImplementationOnce(hang).mockResolvedValue([]);
    expect(await after(10_050, store.search(QUERY, signal))).toEqual([]);
    await store.prepare(signal);
    expect(getEventListeners(signal, "abort")).toEqual([]);
    expect(vi.getTimerCount()).toBe(0);
  });
});

describeConformance("a guarded vector store", VECTOR_CHECKS, () =>
  guardVectorStore(createEmbeddedVectorStore(emptySource), createGuardOptions({})),
);

describeConformance("a guarded keyword store", KEYWORD_CHECKS, () =>
  guardKeywordStore(createEmbeddedKeywordStore(emptySource), createGuardOptions({})),
);

describeConformance("a guarded graph store", GRAPH_CHECKS, () =>
  guardGraphStore(createEmbeddedGraphStore(emptySource), createGuardOptions({})),
);
