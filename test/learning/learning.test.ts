import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { type GovernedService, startGovernedService } from "../admin/governed-service.js";
import { eventually } from "../support/eventually.js";
import { failureOf } from "../support/failure.js";
import { createFault } from "../support/faults.js";
import { bytesIn } from "../support/files.js";
import { sceneOf } from "./scene.js";

const embedding = createFault();
let service: GovernedService;

beforeAll(async () => {
  service = await startGovernedService({
    adaptProviders: (providers) => ({
      ...providers,
      embedder: embedding.wrap(providers.embedder, "embed", "embedSketched"),
    }),
  });
});
afterAll(() => service.close());

const KILN = "The kiln fires on Mondays";
const GLAZE = "The kiln must cool before glazing";
const STRAY = "Lentils need cumin";

/** So many that the semantic arm has no room for a stray memory. */
const CROWD = Array.from({ length: 60 }, (_, index) => `Kiln shelf ${index} holds pottery`);
const FERRIES = CROWD.map((_, index) => `A ferry leaves pier ${index} on weekdays`);

describe("a lesson", () => {
  it.each([
    ["Where does Ada park her car?", "where does ada park her car", true],
    ["Where does Ada park her car?", "Where is Ada's car parked?", true],
    ["Where does Ada park her car?", "Where does Ada usually park her car?", true],
    ["What did Ada buy on 8 May 2023?", "What did Ada purchase on May 8, 2023?", true],
    ["Where does Ada park her car?", "Where does Bea park her car?", false],
    ["Where does Ada park her car?", "When does Ada park her car?", false],
    ["Where does Ada park her car?", "Where does Ada buy her bread?", false],
    ["What is my shoe size?", "What is your shoe size?", false],
    ["Where does my sister work?", "Where does my brother work?", false],
    ["What did Ada lend Bea?", "What did Bea lend Ada?", false],
    ["What is stored in dock 7?", "What is stored in dock 8?", false],
    ["What is stored in dock seven?", "What is stored in dock eight?", false],
    ["What did Ada buy on 8 May 2023?", "What did Ada buy on 9 May 2023?", false],
    ["Which parts are in stock?", "Which parts are not in stock?", false],
  ])("on %j applies to %j: %s", async (taught, asked, applies) => {
    const { ids, teach, found } = await sceneOf(service, [STRAY]);
    await teach(taught, { helpfulIds: ids });
    expect(await found(asked)).toEqual(applies ? ids : []);
  });

  it("about yesterday lapses with the day", async () => {
    const { ids, teach, found } = await sceneOf(service, [STRAY]);
    await teach("Which pump broke yesterday?", { helpfulIds: ids });
    expect(await found("Which pump broke yesterday?")).toEqual(ids);
    service.passDays(1);
    expect(await found("Which pump broke yesterday?")).toEqual([]);
  });

  it("proposes what every arm missed, within the filters, until it is overruled", async () => {
    const bank = await sceneOf(service, [{ content: KILN, tags: ["pottery"] }, ...CROWD]);
    const before = (await bank.get(bank.ids[0])).retainedAt;
    const { memoryId } = await bank.retain(STRAY);
    const query = "When does the zqmarker kiln fire?";
    await bank.teach(query, { helpfulIds: [memoryId] });

    expect((await bank.recall(query, { explain: true, effort: "fast" })).hits[0]).toMatchObject({
      memoryId,
      explanation: { arms: ["feedback"] },
    });
    expect(await bank.found(query, { tags: ["pottery"] })).toEqual([bank.ids[0]]);
    expect(await bank.found(query, { asOf: before })).not.toContain(memoryId);
    expect(bytesIn(service.dataDir).includes("zqmarker")).toBe(false);

    await bank.teach(query, { unhelpfulIds: [memoryId, bank.ids[0] ?? ""] });
    expect(await bank.found(query)).not.toContain(memoryId);
    const sunk = (await bank.recall(query, { maxResults: 100 })).hits.at(-1);
    expect(sunk?.memoryId).toBe(bank.ids[0]);
    expect(sunk?.score).toBeLessThan(0.1);
    expect((await bank.found("What happens on Mondays?"))[0]).toBe(bank.ids[0]);
  });
});

describe("a link", () => {
  it("moves with Feedback, then decays to the floor", async () => {
    const { ids, teach, link } = await sceneOf(service, [KILN, GLAZE]);
    const [kiln = "", glaze = ""] = ids;
    const weight = async () => (await link(kiln, glaze))?.weight;

    await teach("kiln", { helpfulIds: ids });
    expect(await weight()).toBeCloseTo(0.6);
    await teach("kiln", { unhelpfulIds: [glaze] });
    expect(await weight()).toBeCloseTo(0.55);
    await teach("kiln", { helpfulIds: [kiln] });
    expect(await weight()).toBeCloseTo(0.55);
    await teach("kiln", { response: `${KILN}. ${GLAZE}` });
    const learnt = (await weight()) ?? 0;
    expect(learnt).toBeGreaterThan(0.6);
    expect(await link(glaze, kiln)).toEqual({ ...(await link(kiln, glaze)), memoryId: kiln });

    service.passDays(10);
    expect(await weight()).toBeCloseTo(learnt * 0.98 ** 10);
    service.passDays(1000);
    expect(await weight()).toBe(0.01);
  });

  it("follows new words, and keeps what use has taught", async () => {
    const bank = await sceneOf(service, [KILN, GLAZE, STRAY, "Passports expire after ten years"]);
    const [memoryId = "", , stray, passport = ""] = bank.ids;
    const target = { bankId: bank.bankId, memoryId };
    await bank.teach("zebras", { helpfulIds: [memoryId, passport] });
    const { links } = await bank.get(memoryId);

    expect((await service.client.updateMemory({ ...target, tags: ["a"] })).links).toEqual(links);
    const updated = await service.client.updateMemory({ ...target, content: "Add cumin to dal" });
    expect(updated.links.map((link) => link.memoryId)).toEqual([passport, stray]);
  });

  it("is one of at most 16, and is kept at both ends or neither", async () => {
    const { ids, get, teach } = await sceneOf(service, CROWD.slice(0, 24));
    for (const other of ids.slice(1)) {
      await teach("zebras", { helpfulIds: [ids[0] ?? "", other] });
    }
    const memories = await Promise.all(ids.map((id) => get(id)));
    const pairs = memories.flatMap(({ memoryId, links }) =>
      links.map((link) => [memoryId, link.memoryId]),
    );
    expect(memories[0]?.links).toHaveLength(16);
    expect(pairs.map(String).sort()).toEqual(pairs.map((pair) => String(pair.toReversed())).sort());
  });

  it("by similarity is made late if the model was down", async () => {
    const { ids, link, retain } = await sceneOf(service, [KILN]);
    embedding.fail();
    const { memoryId, degraded } = await retain(GLAZE).finally(embedding.heal);
    expect(degraded).toEqual(["semantic"]);
    await eventually(() => {
      service.passDays(0.01);
      return link(memoryId, ids[0]);
    }).toMatchObject({ reasons: ["similarity"] });
  });

  it("is hidden while its other end is archived", async () => {
    const { bankId, ids, link, retain } = await sceneOf(service, [KILN]);
    service.passDays(100);
    const { memoryId } = await retain(GLAZE);
    await service.admin.runLifecycle({ bankId });
    expect(await link(memoryId, ids[0])).toBeUndefined();
    await service.admin.restoreMemories({ bankId, memoryIds: ids });
    expect(await link(memoryId, ids[0])).toMatchObject({ reasons: ["similarity"] });
  });
});

describe("spreading", () => {
  it("brings in what no arm proposed, shows the path, and steps through nothing filtered out", async () => {
    const tags = ["shared"];
    const bank = await sceneOf(service, [{ content: KILN, tags }, ...FERRIES]);
    const [kiln = ""] = bank.ids;
    const before = (await bank.get(kiln)).retainedAt;
    const { memoryId: near } = await bank.retain(STRAY);
    const { memoryId: far } = await bank.retain("Her violin is out of tune", { tags });
    const query = "Does the kiln fire on Mondays?";
    const fields = { readOnly: true, explain: true };
    expect(await bank.found(query, fields)).not.toContain(near);

    for (let round = 0; round < 4; round++) {
      await bank.teach(`zebra ${round}00`, { helpfulIds: [kiln, near] });
      await bank.teach(`giraffe ${round}00`, { helpfulIds: [near, far] });
    }
    expect(await bank.found(query, { tags })).toEqual([kiln]);
    expect(await bank.found(query, { asOf: before })).not.toContain(near);

    const spread = (await bank.recall(query, fields)).hits;
    expect(spread[0]?.memoryId).toBe(kiln);
    expect(spread.find(({ memoryId }) => memoryId === far)?.explanation).toMatchObject({
      arms: ["spread"],
      path: { memoryIds: [kiln, near, far] },
    });
    expect(await bank.found(query, { effort: "fast" })).not.toContain(far);
  });
});

describe("GetNeighbourhood", () => {
  it("returns rings of neighbours, within its limits", async () => {
    const bank = await sceneOf(service, [KILN, STRAY, "Passports expire after ten years"]);
    const [memoryId = "", near = "", far = ""] = bank.ids;
    await bank.teach("zebras", { helpfulIds: [memoryId, near] });
    await bank.teach("giraffes", { helpfulIds: [near, far] });
    const around = (fields: object) =>
      service.client.getNeighbourhood({ bankId: bank.bankId, memoryId, ...fields });
    const first = { memory: { text: STRAY }, depth: 1, strength: 0.6 };

    expect(await around({})).toMatchObject({ memory: { text: KILN }, neighbours: [first] });
    expect(await around({ depth: 4 })).toMatchObject({
      neighbours: [first, { memory: { memoryId: far }, depth: 2, strength: 0.36 }],
      truncated: false,
    });
    expect(await around({ depth: 2, maxResults: 1 })).toMatchObject({
      neighbours: [first],
      truncated: true,
    });
    for (const [fields, field] of [
      [{ depth: 5 }, "depth"],
      [{ maxResults: -1 }, "max_results"],
      [{ asOf: timestampFromMs(1) }, "memory_id"],
      [{ bankId: "elsewhere" }, "memory_id"],
    ] as const) {
      expect(await failureOf(around(fields))).toMatchObject({ field });
    }
  });
});
