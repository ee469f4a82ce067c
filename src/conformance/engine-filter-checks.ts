import type { Engine } from "../spi/engine.js";
import { type EntryFilter, matchesFilter } from "../spi/index-entry.js";
import { FILTER_NAMES, type FilterName } from "../spi/index-store.js";
import { assertMembers, assertSame, show } from "./assertions.js";
import { defineEngineChecks } from "./engine-kind.js";
import {
  combinedFilters,
  FILTER_SAMPLES,
  FULL_SAMPLE,
  SELECTIVE_FILTERS,
  SINGLE_FILTERS,
} from "./filter-cases.js";
import { idsOf, sample, samples } from "./sample.js";
import { type CheckBody, newBankId, type Trial } from "./trial.js";

/** More than an engine would fetch for one hit, in the hope that it is left after filtering. */
const CROWD_SIZE = 70;

const NO_FILTERS = { skipped: "the engine declares no filters" };

/** An engine may pass over validity, so all of these are current. */
const CURRENT_SAMPLES = FILTER_SAMPLES.filter(({ attributes }) => matchesFilter(attributes, {}));

async function assertFiltered(
  trial: Trial<Engine>,
  filters: readonly EntryFilter[],
): Promise<void> {
  const bank = newBankId();
  await trial.put(bank, CURRENT_SAMPLES);
  for (const filter of filters.filter(({ asOf }) => asOf === undefined)) {
    const passing = CURRENT_SAMPLES.filter(({ attributes }) => matchesFilter(attributes, filter));
    const expected = idsOf(passing);
    const found = await trial.find(bank, filter);
    const rule = `The filter ${show(filter)} must select exactly the memories that pass it`;
    if (expected.length <= trial.store.capabilities.maxRecallResults) {
      assertMembers(found, expected, rule);
    } else {
      const strays = found.filter((id) => !expected.includes(id));
      assertSame(strays, [], `${rule}, but among them were`);
    }
  }
}

function singleFilterCheck(name: FilterName): CheckBody<Engine> {
  return async (open) => {
    const trial = await open();
    if (!trial.store.capabilities.filters.includes(name)) {
      return { skipped: `the engine does not declare the ${name} filter` };
    }
    await assertFiltered(trial, SINGLE_FILTERS[name]);
  };
}

/** Each condition that an engine declares means what `matchesFilter` says. */
export const engineFilterChecks = defineEngineChecks({
  ...Object.fromEntries(
    FILTER_NAMES.map((name) => [`filters by ${name}`, singleFilterCheck(name)]),
  ),

  "applies all conditions together": async (open) => {
    const trial = await open();
    const { filters } = trial.store.capabilities;
    if (filters.length === 0) {
      return NO_FILTERS;
    }
    await assertFiltered(trial, combinedFilters(filters));
  },

  "filters a replaced memory by its new attributes only": async (open) => {
    const { store, put, find } = await open();
    if (store.capabilities.filters.length === 0) {
      return NO_FILTERS;
    }
    const bank = newBankId();
    for (const entry of [FULL_SAMPLE, sample(FULL_SAMPLE.id)]) {
      await put(bank, [entry]);
      for (const filter of store.capabilities.filters.map((name) => SELECTIVE_FILTERS[name])) {
        const expected = matchesFilter(entry.attributes, filter) ? [entry.id] : [];
        assertMembers(await find(bank, filter), expected, `The filter ${show(filter)}`);
      }
    }
  },

  "finds the one memory that passes a filter behind many better matches": async (open) => {
    const { store, put, find } = await open();
    const names = store.capabilities.filters.filter((name) => name !== "saidFrom");
    if (names.length === 0) {
      return NO_FILTERS;
    }
    const bank = newBankId();
    const wanted = sample("wanted", { ...FULL_SAMPLE.attributes, saidAt: 5 });
    await put(bank, [{ ...wanted, isWeak: true }, ...samples("crowd", CROWD_SIZE)]);
    for (const name of names) {
      const filter = name === "saidTo" ? { saidTo: 5 } : SELECTIVE_FILTERS[name];
      const rule = `A filter must be applied before the limit (${name})`;
      assertMembers(await find(bank, filter, 1), ["wanted"], rule);
    }
  },
});
