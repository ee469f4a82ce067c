import { type EntryFilter, STILL_CURRENT } from "../spi/index-entry.js";
import type { FilterName } from "../spi/index-store.js";
import { type Sample, sample } from "./sample.js";

/** Too large for a 32-bit integer or float to tell from its neighbours. */
const NOON = Date.UTC(2024, 5, 1, 12);

const TIMES = [-NOON, -1, 0, 1, NOON - 1, NOON, NOON + 1];

/** Values that a store gets wrong if it parses, folds, trims or splits them. */
const ODD_TEXTS = [
  "it's",
  'say "hi"',
  "back\\slash\\",
  "库存",
  "%",
  "_",
  "red,blue",
  "{red}",
  "red blue",
  " red",
  "Red",
  "NULL",
  "$1",
];

/** An entry with a value for every condition. */
export const FULL_SAMPLE = sample("full", {
  tags: ["red", "blue"],
  factType: "experience",
  category: "travel",
  sessionId: "first",
  metadataTokens: ["floor", "wing"],
  saidAt: NOON,
});

/** For each condition, a value that `FULL_SAMPLE` passes and a plain sample fails. */
export const SELECTIVE_FILTERS: Record<FilterName, EntryFilter> = {
  tags: { tags: ["red"] },
  factTypes: { factTypes: ["experience"] },
  categories: { categories: ["travel"] },
  sessionId: { sessionId: "first" },
  metadataTokens: { metadataTokens: ["floor", "wing"] },
  saidFrom: { saidFrom: NOON },
  saidTo: { saidTo: NOON },
};

/** Entries that sit on each side of every boundary in the filters below. */
export const FILTER_SAMPLES: readonly Sample[] = [
  sample("plain"),
  FULL_SAMPLE,
  ...Object.entries({
    "blue-only": { tags: ["blue"] },
    "green-only": { tags: ["green"] },
    observed: { factType: "observation" },
    "at-work": { category: "work" },
    "second-session": { sessionId: "second" },
    "floor-only": { metadataTokens: ["floor"] },
    "more-tokens": { metadataTokens: ["wing", "desk", "floor"] },
    ended: { validFrom: NOON - 10, validUntil: NOON },
    successor: { validFrom: NOON },
    "before-1970": { validFrom: -20, validUntil: 0 },
    "never-current": { validFrom: NOON, validUntil: NOON },
  }).map(([id, change]) => sample(id, { ...FULL_SAMPLE.attributes, ...change })),
  ...TIMES.map((saidAt) => sample(`said-at-${saidAt}`, { ...FULL_SAMPLE.attributes, saidAt })),
  ...ODD_TEXTS.map((text, index) =>
    sample(`odd-${index}`, {
      tags: [text],
      factType: text,
      category: text,
      sessionId: text,
      metadataTokens: [text],
    }),
  ),
];

/** No value, one, several, an unknown one, and each odd one. */
function listsOf(first: string, second: string): string[][] {
  const odd = ODD_TEXTS.map((text) => [text]);
  return [[], [first], [first, second], [first, first], ["absent"], [second, "absent"], ...odd];
}

/** Filters that set one condition only. */
export const SINGLE_FILTERS: Record<FilterName, readonly EntryFilter[]> = {
  tags: listsOf("red", "green").map((tags) => ({ tags })),
  factTypes: listsOf("world", "observation").map((factTypes) => ({ factTypes })),
  categories: listsOf("travel", "work").map((categories) => ({ categories })),
  sessionId: ["first", "", "absent", ...ODD_TEXTS].map((sessionId) => ({ sessionId })),
  metadataTokens: listsOf("floor", "wing").map((metadataTokens) => ({ metadataTokens })),
  saidFrom: [...TIMES, NOON + 2].map((saidFrom) => ({ saidFrom })),
  saidTo: [-NOON - 1, ...TIMES].map((saidTo) => ({ saidTo })),
};

const INSTANTS = [-21, -20, -1, 0, NOON - 11, NOON - 10, NOON - 1, NOON, STILL_CURRENT];

/** Filters on validity alone, which every store must apply. */
export const VALIDITY_FILTERS: readonly EntryFilter[] = [{}, ...INSTANTS.map((asOf) => ({ asOf }))];

/** Every pair of the named conditions, then all of them, now and in the past. */
export function combinedFilters(names: readonly FilterName[]): EntryFilter[] {
  const filters = names.map((name) => SELECTIVE_FILTERS[name]);
  const pairs = filters.flatMap((first, index) =>
    filters.slice(index + 1).map((second) => ({ ...first, ...second })),
  );
  const all = Object.assign({}, ...filters);
  return [...pairs, all, { ...all, asOf: NOON - 1 }];
}
