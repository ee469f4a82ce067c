import { type EntryFilter, matchesFilter } from "../spi/index-entry.js";
import { FILTER_NAMES, type FilterName, type IndexStore } from "../spi/index-store.js";
import { assertMembers, show } from "./assertions.js";
import type { ConformanceCheck } from "./check.js";
import {
  combinedFilters,
  FILTER_SAMPLES,
  FULL_SAMPLE,
  SELECTIVE_FILTERS,
  SINGLE_FILTERS,
  VALIDITY_FILTERS,
} from "./filter-cases.js";
import { idsOf, type Sample, sample, samples } from "./sample.js";
import { type CheckBody, defineChecks, newBankId, type StoreKind, type Trial } from "./trial.js";

/** More than a store would fetch in the hope that enough are left after filtering. */
const CROWD_SIZE = 300;

const NO_FILTERS = { skipped: "the store declares no filters" };

async function assertFiltered<Store>(
  trial: Trial<Store>,
  bank: string,
  entries: readonly Sample[],
  filters: readonly EntryFilter[],
): Promise<void> {
  await trial.put(bank, entries);
  for (const filter of filters) {
    const expected = entries.filter((entry) => matchesFilter(entry.attributes, filter));
    const rule = `The filter ${show(filter)} must select exactly the entries that pass it`;
    assertMembers(await trial.find(bank, filter), idsOf(expected), rule);
  }
}

function singleFilterCheck<Store extends IndexStore>(name: FilterName): CheckBody<Store> {
  return async (open) => {
    const trial = await open();
    if (!trial.store.capabilities.filters.includes(name)) {
      return { skipped: `the store does not declare the ${name} filter` };
    }
    await assertFiltered(trial, newBankId(), FILTER_SAMPLES, SINGLE_FILTERS[name]);
  };
}

/** Each condition that a store declares means what `matchesFilter` says. */
export function filterChecks<Store extends IndexStore>(
  kind: StoreKind<Store>,
): ConformanceCheck<Store>[] {
  return defineChecks(kind, {
    "selects the versions that are current, now or as of an instant": async (open) => {
      await assertFiltered(await open(), newBankId(), FILTER_SAMPLES, VALIDITY_FILTERS);
    },

    ...Object.fromEntries(
      FILTER_NAMES.map((name) => [`filters by ${name}`, singleFilterCheck<Store>(name)]),
    ),

    "applies all conditions together": async (open) => {
      const trial = await open();
      const { filters } = trial.store.capabilities;
      if (filters.length === 0) {
        return NO_FILTERS;
      }
      await assertFiltered(trial, newBankId(), FILTER_SAMPLES, combinedFilters(filters));
    },

    "filters a replaced entry by its new attributes only": async (open) => {
      const trial = await open();
      const filters = trial.store.capabilities.filters.map((name) => SELECTIVE_FILTERS[name]);
      if (filters.length === 0) {
        return NO_FILTERS;
      }
      const bank = newBankId();
      for (const entry of [FULL_SAMPLE, sample(FULL_SAMPLE.id), FULL_SAMPLE]) {
        await assertFiltered(trial, bank, [entry], filters);
      }
    },

    "finds the one entry that passes a filter behind hundreds of better matches": async (open) => {
      const { store, put, find } = await open();
      const bank = newBankId();
      const wanted = sample("wanted", { ...FULL_SAMPLE.attributes, saidAt: 5 });
      const past = sample("past", { saidAt: 6, validFrom: 10, validUntil: 20 });
      const weak = [wanted, past].map((entry) => ({ ...entry, isWeak: true }));
      await put(bank, [...weak, ...samples("crowd", CROWD_SIZE)]);
      const rule = "A filter must be applied before the limit";
      assertMembers(await find(bank, { asOf: 15 }, 3), ["past"], `${rule} (asOf)`);
      for (const name of store.capabilities.filters.filter((name) => name !== "saidFrom")) {
        const filter = name === "saidTo" ? { saidTo: 5 } : SELECTIVE_FILTERS[name];
        assertMembers(await find(bank, filter, 3), ["wanted"], `${rule} (${name})`);
      }
    },
  });
}
