import { describe, expect, it } from "vitest";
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
import { startProxy } from "./loopback.js";

const server = sharedServer("qdrant");

async function prepareStore() {
  const store = openStore(useSite(server).settings);
  await store.prepare(MODEL, signal);
  return store;
}

describe.skipIf(server === undefined)("Qdrant entries", () => {
  it("scores by similarity, so that a floor keeps the best match", async () => {
    const store = await prepareStore();
    await store.upsert("bank", MODEL, [entry("same", [0]), entry("across", [90])], signal);
    const hits = await search(store, "bank");
    expect(hits.filter((hit) => hit.score >= 0.5)).toEqual([{ id: "same", score: 1 }]);
  });

  it("finds a thousand entries behind one with thousands of nearer chunks", async () => {
    const store = await prepareStore();
    const long = entry(
      "long",
      Array.from({ length: 2500 }, (_, index) => index / 250),
    );
    const short = Array.from({ length: 1100 }, (_, index) => entry(`${index}`, [20 + index / 10]));
    await store.upsert("bank", MODEL, [long, ...short], signal);
    const expected = [long, ...short.slice(0, 999)].map(({ id }) => id);
    expect(await findIds(store, "bank", 1000)).toEqual(expected);
  });

  it("writes an entry too large for one request, and leaves none of it when it shrinks", async () => {
    const proxy = await startProxy(server?.url);
    const { send, settings, target } = useSite(server);
    const store = openStore({ ...settings, url: proxy.url });
    const model = { ...MODEL, dimensions: 1536 };
    const vector = new Float32Array(model.dimensions).fill(-(model.dimensions ** -0.5));
    const withChunks = (count: number) => [
      { ...entry("book", []), vectors: Array(count).fill(vector) },
    ];
    await store.prepare(model, signal);
    await store.upsert("bank", model, withChunks(1100), signal);
    const sizes = proxy.requests.map(({ body }) => body.length);
    expect(sizes.reduce((sum, size) => sum + size)).toBeGreaterThan(32 * 2 ** 20);
    expect(Math.max(...sizes)).toBeLessThan(2 ** 20);
    expect(await scanAll(store, model)).toEqual([{ bankId: "bank", id: "book", revision: 1 }]);

    await store.upsert("bank", model, withChunks(2), signal);
    const filter = { must: [{ key: "entry", match: { value: "book" } }] };
    const left = await send((api, init) =>
      api.countPoints({ ...target, filter, exact: true }, init),
    );
    expect(left.count).toBe(2);
  });

  it("rejects a vector of the wrong size for good", async () => {
    const store = await prepareStore();
    const wrong = { ...entry("wrong", []), vectors: [Float32Array.of(1, 0, 0)] };
    const error = await errorOf(store.upsert("bank", MODEL, [wrong], signal));
    expect(error).toBeInstanceOf(RejectedError);
    expect(error.message).toContain("expected dim: 2, got 3");
  });
});
