import assert from "node:assert/strict";
import type { Engine, EngineAnswer } from "../spi/engine.js";
import type { EntryFilter } from "../spi/index-entry.js";
import { assertMembers, assertRanked, assertSame } from "./assertions.js";
import type { ConformanceCheck } from "./check.js";
import { engineFilterChecks } from "./engine-filter-checks.js";
import {
  CANNOT_FORGET,
  defineEngineChecks,
  QUESTION,
  sourceIdsOf,
  toMemory,
} from "./engine-kind.js";
import { engineWriteChecks } from "./engine-write-checks.js";
import { FULL_SAMPLE, SELECTIVE_FILTERS } from "./filter-cases.js";
import { sample, samples } from "./sample.js";
import { newBankId, type Trial } from "./trial.js";

const CANNOT_REFLECT = { skipped: "the engine does not declare reflect" };

const NEUTRAL = { skepticism: 3, literalism: 3, empathy: 3 };

/** Queries that break an engine which parses them. */
const ODD_QUERIES = ['"door', "door AND (", "-door*", "it's; --", "\\", "%", "库存"];

function ask(
  trial: Trial<Engine>,
  bankId: string,
  filter: EntryFilter = {},
): Promise<EngineAnswer> {
  const question = { bankId, query: QUESTION, filter, maxTokens: 256, dispositions: NEUTRAL };
  return trial.store.reflect(question, trial.signal);
}

const recallChecks = defineEngineChecks({
  "puts the memory that answers a query first": async (open) => {
    const { store, signal, track } = await open();
    const bankId = newBankId();
    const memories = [
      toMemory(sample("tax"), "The quarterly tax return is due on the ninth."),
      toMemory(sample("weak"), "The keeper of the orchard sells plums at the door."),
      toMemory(sample("answer")),
      toMemory(sample("soup"), "Leek soup needs little salt."),
    ];
    track(bankId, memories);
    await store.retain(bankId, memories, signal);
    const hits = await store.recall({ bankId, query: QUESTION, filter: {}, limit: 10 }, signal);
    assertRanked(hits.map(({ score }, index) => ({ id: String(index), score })));
    assertSame(hits[0]?.ids[0], "answer", "The first hit's main memory");
  },

  "fills the limit, and goes no further": async (open) => {
    const { store, signal, put } = await open();
    const bankId = newBankId();
    await put(bankId, samples("entry", 6));
    for (const limit of [1, 5]) {
      // More hits than the limit make the call itself fail.
      const hits = await store.recall({ bankId, query: QUESTION, filter: {}, limit }, signal);
      const least = Math.min(limit, store.capabilities.maxRecallResults);
      const cited = sourceIdsOf(hits).length;
      assert.ok(hits.length === least || cited >= least, `A limit of ${limit} gave ${cited} of 6`);
    }
  },

  "takes a query as plain text": async (open) => {
    const { store, signal, put } = await open();
    const bankId = newBankId();
    await put(bankId, [sample("a")]);
    for (const query of ODD_QUERIES) {
      const hits = await store.recall({ bankId, query, filter: {}, limit: 5 }, signal);
      const strays = sourceIdsOf(hits).filter((id) => id !== "a");
      assertSame(strays, [], "A query must see only its own bank");
    }
  },
});

const reflectChecks = defineEngineChecks({
  "answers from one bank, and names its sources": async (open) => {
    const trial = await open();
    if (!trial.store.capabilities.reflect) {
      return CANNOT_REFLECT;
    }
    const bank = newBankId();
    await trial.put(newBankId(), [sample("foreign")]);
    assertSame((await ask(trial, bank)).answer, "", "The answer of an unknown bank");
    await trial.put(bank, [sample("own")]);
    const { answer, sources } = await ask(trial, bank);
    assert.notEqual(answer.trim(), "", "A bank that holds the answer must give one");
    assertMembers(sourceIdsOf(sources), ["own"], "An answer must name all that it rests on");
  },

  "answers only from memories that pass the filter": async (open) => {
    const trial = await open();
    const { reflect, filters } = trial.store.capabilities;
    if (!reflect || filters.length === 0) {
      return reflect ? { skipped: "the engine declares no filters" } : CANNOT_REFLECT;
    }
    const bank = newBankId();
    await trial.put(bank, [sample("early"), FULL_SAMPLE]);
    for (const name of filters) {
      const isEarly = name === "saidTo";
      const saidTo = FULL_SAMPLE.attributes.saidAt - 1;
      const { sources } = await ask(trial, bank, isEarly ? { saidTo } : SELECTIVE_FILTERS[name]);
      const expected = isEarly ? "early" : FULL_SAMPLE.id;
      assertMembers(sourceIdsOf(sources), [expected], `The sources under a filter by ${name}`);
    }
  },

  "answers nothing from a forgotten memory": async (open) => {
    const trial = await open();
    const { reflect, forget } = trial.store.capabilities;
    if (!reflect || !forget) {
      return reflect ? CANNOT_FORGET : CANNOT_REFLECT;
    }
    const bank = newBankId();
    await trial.put(bank, [sample("a")]);
    // An engine that keeps its answers must drop them too.
    await ask(trial, bank);
    await trial.remove(bank, ["a"]);
    const { answer, sources } = await ask(trial, bank);
    assertSame({ answer, sources }, { answer: "", sources: [] }, "The answer of an emptied bank");
  },
});

/** The contract of `Engine`. */
export const engineChecks: readonly ConformanceCheck<Engine>[] = [
  ...engineWriteChecks,
  ...recallChecks,
  ...engineFilterChecks,
  ...reflectChecks,
];
