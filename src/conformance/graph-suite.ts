import assert from "node:assert/strict";
import type { EntityLink, ExpandQuery, GraphStore, Neighbourhood } from "../spi/graph-store.js";
import { assertMembers, assertSame, show } from "./assertions.js";
import type { ConformanceCheck } from "./check.js";
import { indexChecks } from "./index-checks.js";
import { idsOf, type Sample, sample, samples } from "./sample.js";
import { scanBanks } from "./scan-checks.js";
import { defineChecks, newBankId, type StoreKind, type Trial } from "./trial.js";

/** More links than any check gives one entity. */
const AMPLE_SCAN_LIMIT = 1000;

/** Names that a store would confuse if it folded or parsed them, with relations as awkward. */
const ODD_LINKS: readonly EntityLink[] = [
  { entity: "dock 7", relation: "co-owns/租用", weight: 1 },
  { entity: "dock 8", relation: "`]->(x) //", weight: 0.5 },
  { entity: "Dock 7", relation: 'it\'s "near"', weight: 0.1 },
  { entity: "dock", relation: "", weight: 0.001 },
  { entity: "o'neil \\ \"%", relation: "$relation", weight: 1 / 3 },
  { entity: "仓库 🙂", relation: "two\nlines", weight: 0.75 },
  { entity: "__proto__", relation: "mentions", weight: 0.25 },
];

function mentions(...entities: string[]): EntityLink[] {
  return entities.map((entity) => ({ entity, relation: "mentions", weight: 1 }));
}

const GRAPH: StoreKind<GraphStore> = {
  prepare: (store, signal) => store.prepare(signal),
  scan: (store, cursor, signal) => store.scan(cursor, signal),
  put(store, bankId, given, signal) {
    const entries = given.map(({ isWeak, ...entry }) => ({
      ...entry,
      links: [{ entity: "kiln", relation: "mentions", weight: isWeak ? 0.1 : 1 }],
    }));
    return store.upsert(bankId, entries, signal);
  },
  async find(store, { bankId, filter, limit }, signal) {
    const found = await store.expand(
      { bankId, entities: ["kiln"], filter, fanOut: limit, scanLimit: AMPLE_SCAN_LIMIT },
      signal,
    );
    return found.flatMap(({ entries }) => idsOf(entries));
  },
};

/** Writes entries that all have the same links. */
function write(
  { store, signal, track }: Trial<GraphStore>,
  bankId: string,
  given: readonly Sample[],
  links: readonly EntityLink[],
): Promise<void> {
  const entries = given.map((entry) => ({ ...entry, links }));
  track(bankId, entries);
  return store.upsert(bankId, entries, signal);
}

function expand(
  { store, signal }: Trial<GraphStore>,
  bankId: string,
  entities: readonly string[],
  bounds: Partial<ExpandQuery> = {},
): Promise<Neighbourhood[]> {
  const query = { bankId, entities, filter: {}, fanOut: 100, scanLimit: AMPLE_SCAN_LIMIT };
  return store.expand({ ...query, ...bounds }, signal);
}

/** `expected` has each entity's degree, followed by its entries in order. */
function assertAround(
  found: readonly Neighbourhood[],
  expected: Record<string, [degree: number, ...ids: string[]]>,
  rule: string,
): void {
  const entities = found.map(({ entity }) => entity);
  assertMembers(entities, Object.keys(expected), `${rule} (entities)`);
  for (const { entity, degree, entries } of found) {
    const what = `${rule} (degree and entries of ${show(entity)})`;
    assertSame([degree, ...idsOf(entries)], expected[entity], what);
  }
}

function assertLinks(found: readonly Neighbourhood[], expected: readonly EntityLink[]): void {
  const describe = ({ entity, relation, weight }: EntityLink): string =>
    show([entity, relation, weight]);
  for (const { links } of found.flatMap(({ entries }) => entries)) {
    const rule = "An entry must come with all its links, as they were written";
    assertMembers(links.map(describe), expected.map(describe), rule);
  }
}

/** What a `GraphStore` must do. */
export const GRAPH_CHECKS: readonly ConformanceCheck<GraphStore>[] = [
  ...indexChecks(GRAPH),
  ...defineChecks(GRAPH, {
    "expands each known entity, latest said first": async (open) => {
      const trial = await open();
      const bank = newBankId();
      await write(trial, bank, [sample("middle", { saidAt: 9 })], mentions("kiln", "shed"));
      await write(trial, bank, [sample("late", { saidAt: 10 })], mentions("kiln"));
      await write(trial, bank, [sample("early", { saidAt: -5 })], mentions("kiln", "yard"));
      const entities = ["shed", "absent", "kiln"];
      assertAround(
        await expand(trial, bank, entities),
        { kiln: [3, "late", "middle", "early"], shed: [1, "middle"] },
        "Known entities must come with their entries, latest said first",
      );
      assertAround(
        await expand(trial, bank, entities, { fanOut: 1 }),
        { kiln: [3, "late"], shed: [1, "middle"] },
        "fanOut must keep the latest entries of each entity",
      );
      assertAround(await expand(trial, bank, []), {}, "No entities must give nothing");
    },

    "keeps names, relations and weights exactly": async (open) => {
      const trial = await open();
      const bank = newBankId();
      await write(trial, bank, [sample("entry")], ODD_LINKS);
      for (const { entity } of ODD_LINKS) {
        const found = await expand(trial, bank, [entity], { fanOut: 5 });
        assertAround(found, { [entity]: [1, "entry"] }, "Names must be matched exactly");
        assertLinks(found, ODD_LINKS);
      }
    },

    "counts a degree within the bank, whatever the filter": async (open) => {
      const trial = await open();
      const bank = newBankId();
      const ended = sample("ended", { validFrom: 10, validUntil: 20 });
      await write(trial, bank, [sample("current")], mentions("kiln"));
      await write(trial, bank, [sample("current")], mentions("kiln"));
      await write(trial, bank, [ended], mentions("kiln", "shed"));
      await write(trial, newBankId(), [sample("foreign")], mentions("kiln", "yard"));
      await write(await open("other"), bank, [sample("foreign")], mentions("kiln", "yard"));
      assertAround(
        await expand(trial, bank, ["kiln", "shed", "yard"]),
        { kiln: [2, "current"], shed: [1] },
        "A degree must count each of the bank's entries once, filtered out or not",
      );
    },

    "bounds its work at a hub": async (open) => {
      const trial = await open();
      const bank = newBankId();
      const spokes = samples("spoke", 60);
      await write(trial, bank, spokes, mentions("hub"));
      await write(trial, bank, [sample("lone")], mentions("shed"));
      const found = await expand(trial, bank, ["hub", "shed"], { fanOut: 5, scanLimit: 20 });
      const others = found.filter(({ entity }) => entity !== "hub");
      assertAround(others, { shed: [1, "lone"] }, "scanLimit applies to each entity alone");
      const hub = found.find(({ entity }) => entity === "hub");
      assert.ok(
        hub !== undefined && Number.isInteger(hub.degree) && hub.degree > 20 && hub.degree <= 60,
        `With 60 links and a scanLimit of 20, a degree must be 21 to 60, got ${show(hub?.degree)}`,
      );
      const ids = idsOf(hub.entries);
      const latestFirst = idsOf(spokes).toReversed();
      assertSame(ids.length, 5, "The number of a hub's entries must be the fanOut");
      const inOrder = latestFirst.filter((id) => ids.includes(id));
      assertSame(ids, inOrder, "The entries examined must come latest said first");
      assertAround(
        await expand(trial, bank, ["hub"], { fanOut: 2, scanLimit: 60 }),
        { hub: [60, ...latestFirst.slice(0, 2)] },
        "A scanLimit that equals the degree must reach every link",
      );
    },

    "replaces an entry together with its links": async (open) => {
      const trial = await open();
      const bank = newBankId();
      const links = [{ entity: "depot", relation: "moved", weight: 0.5 }, ...mentions("ghent")];
      await write(trial, bank, [sample("entry")], mentions("depot", "lyon"));
      await write(trial, bank, [sample("entry")], links);
      const found = await expand(trial, bank, ["depot", "lyon", "ghent"]);
      assertAround(found, { depot: [1, "entry"], ghent: [1, "entry"] }, "Only new links may stay");
      assertLinks(found, links);
    },

    "loses an entity with its last link": async (open) => {
      const trial = await open();
      const bank = newBankId();
      const entities = ["vault", "quince"];
      const rule = "An entity must exist while an entry links to it, and no longer";
      await write(trial, bank, [sample("secret")], mentions(...entities));
      await write(trial, bank, [sample("plain")], mentions("vault"));
      await trial.remove(bank, ["secret"]);
      assertAround(await expand(trial, bank, entities), { vault: [1, "plain"] }, rule);
      await trial.remove(bank, ["plain"]);
      assertAround(await expand(trial, bank, entities), {}, rule);
    },

    "holds an entry with no links": async (open) => {
      const trial = await open();
      const bank = newBankId();
      await write(trial, bank, [sample("emptied")], mentions("kiln"));
      await write(trial, bank, [sample("emptied"), sample("empty")], []);
      assertAround(await expand(trial, bank, ["kiln"]), {}, "The old links must go");
      if (trial.store.capabilities.persistent) {
        const ids = idsOf(await scanBanks(trial, [bank]));
        assertMembers(ids, ["emptied", "empty"], "scan must list entries with no links");
      }
    },
  }),
];
