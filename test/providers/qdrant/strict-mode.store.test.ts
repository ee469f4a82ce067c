import type { Schemas } from "@qdrant/js-client-rest";
import { describe, expect, it } from "vitest";
import { type EntryFilter, matchesFilter } from "../../../src/spi/index-entry.js";
import { RejectedError } from "../../../src/spi/index-store.js";
import { sharedServer } from "../../support/servers/shared.js";
import {
  entry,
  errorOf,
  findIds,
  MODEL,
  openStore,
  scanAll,
  search,
  signal,
  useSite,
} from "./fixture.js";

const server = sharedServer("qdrant");

const STRICT = {
  enabled: true,
  unindexed_filtering_retrieve: false,
  unindexed_filtering_update: false,
  search_allow_exact: false,
  max_timeout: 1,
};
const TIGHT = {
  max_query_limit: 7,
  upsert_max_batchsize: 5,
  filter_max_conditions: 4,
  condition_max_size: 3,
};

/** Nearest first, and varied in every attribute. */
const ENTRIES = Array.from({ length: 60 }, (_, index) =>
  entry(`entry-${index}`, [index + 1, index + 1.2, index + 1.4, 170], {
    tags: [`tag-${index % 7}`],
    factType: `type-${index % 2}`,
    category: `category-${index % 3}`,
    sessionId: `session-${index % 4}`,
    metadataTokens: [2, 3, 4, 6].map((divisor) => `${divisor}:${index % divisor}`),
    saidAt: index,
    ...(index % 5 === 4 && { validUntil: 2000 }),
  }),
);

const FILTERS: EntryFilter[] = [
  {},
  { tags: ["tag-1"] },
  { tags: ["tag-0", "tag-2", "tag-3", "tag-5", "tag-6"] },
  { factTypes: ["type-1"] },
  { categories: ["category-0", "category-2"] },
  { sessionId: "session-3" },
  { metadataTokens: ["2:0", "3:0", "4:0", "6:0"] },
  { saidFrom: 20 },
  { saidTo: 20 },
  { asOf: 1500 },
  { tags: ["tag-0"], factTypes: ["type-0"], sessionId: "session-0", saidFrom: 1, asOf: 1500 },
];

async function openStrictStore(limits: Schemas["StrictModeConfig"] = {}) {
  const site = useSite(server);
  const store = openStore(site.settings);
  const restrict = (rules: Schemas["StrictModeConfig"]) =>
    site.send((api, init) =>
      api.updateCollection({ ...site.target, strict_mode_config: rules }, init),
    );
  await store.prepare(MODEL, signal);
  await restrict({ ...STRICT, ...limits });
  await store.prepare(MODEL, signal);
  return { site, store, restrict };
}

async function expectEveryFilterToWork(store: ReturnType<typeof openStore>) {
  await store.upsert("varied", MODEL, ENTRIES, signal);
  for (const filter of FILTERS) {
    const passing = ENTRIES.filter(({ attributes }) => matchesFilter(attributes, filter));
    const expected = passing.slice(0, 25).map(({ id }) => id);
    expect(expected).not.toEqual([]);
    expect(await findIds(store, "varied", 25, filter), JSON.stringify(filter)).toEqual(expected);
  }
}

describe.skipIf(server === undefined)("Qdrant in strict mode", () => {
  it("is tested on a server that refuses an unindexed filter", async () => {
    const { site } = await openStrictStore();
    const filter = { must: [{ key: "bankId", match: { value: "bank" } }] };
    await expect(
      site.send((api, init) => api.scrollPoints({ ...site.target, filter }, init)),
    ).rejects.toThrow('Index required but not found for "bankId"');
  });

  it("keeps 3,000 banks in one collection for each model, and applies every filter", async () => {
    const { site, store } = await openStrictStore();
    await store.prepare({ ...MODEL, id: "test/other" }, signal);
    const banks = Array.from({ length: 3000 }, (_, index) => `bank-${index}`);
    const waiting = banks.values();
    const writers = Array.from({ length: 8 }, async () => {
      for (const bank of waiting) {
        await store.upsert(bank, MODEL, [entry(`in-${bank}`, [0])], signal);
      }
    });
    await Promise.all(writers);
    expect(await site.listCollections()).toHaveLength(2);
    expect(await findIds(store, "bank-2999")).toEqual(["in-bank-2999"]);
    expect((await scanAll(store)).map(({ bankId }) => bankId).sort()).toEqual(banks.sort());
    await expectEveryFilterToWork(store);
  });

  it("writes, searches, scans and removes within tight limits", async () => {
    const { store } = await openStrictStore(TIGHT);
    await expectEveryFilterToWork(store);
    expect(await scanAll(store)).toHaveLength(ENTRIES.length);
    await store.remove(
      "varied",
      ENTRIES.slice(1).map(({ id }) => id),
      signal,
    );
    expect(await findIds(store, "varied")).toEqual(["entry-0"]);
  });

  it("fills a search over many pages of equal scores", async () => {
    const { store } = await openStrictStore({ max_query_limit: 7, condition_max_size: 3 });
    const twins = Array.from({ length: 60 }, (_, index) => entry(`${index}`, [0]));
    await store.upsert("bank", MODEL, twins, signal);
    expect(new Set(await findIds(store, "bank", 60)).size).toBe(60);
  });

  it("treats a lowered limit as a passing failure, and follows it once prepared", async () => {
    const { store, restrict } = await openStrictStore();
    await restrict(TIGHT);
    const error = await errorOf(search(store, "bank"));
    expect(error.message).toContain("Limit exceeded");
    expect(error).not.toBeInstanceOf(RejectedError);
    await store.prepare(MODEL, signal);
    expect(await search(store, "bank")).toEqual([]);
  });
});
