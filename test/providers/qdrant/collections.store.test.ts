import { describe, expect, it, onTestFinished } from "vitest";
import { PAYLOAD_INDEXES } from "../../../src/providers/qdrant/layout.js";
import { RejectedError } from "../../../src/spi/index-store.js";
import { startQdrant } from "../../support/servers/qdrant.js";
import { sharedServer } from "../../support/servers/shared.js";
import { ServerUnavailable } from "../../support/servers/test-server.js";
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

describe.skipIf(server === undefined)("Qdrant collections", () => {
  it("finishes one that was left half made", async () => {
    const { send, settings, target } = useSite(server);
    const vectors = { size: 2, distance: "Cosine" } as const;
    await send((api, init) => api.createCollection({ ...target, vectors }, init));
    await openStore(settings).prepare(MODEL, signal);
    const info = await send((api, init) => api.getCollection(target, init));
    expect(Object.keys(info.payload_schema).sort()).toEqual(Object.keys(PAYLOAD_INDEXES).sort());
    expect(info.payload_schema.bank?.params).toMatchObject({ is_tenant: true });
  });

  it("gives one identity to replicas that start together", async () => {
    const { settings } = useSite(server);
    const starts = Array.from({ length: 6 }, () => openStore(settings).prepare(MODEL, signal));
    expect(new Set(await Promise.all(starts)).size).toBe(1);
  });

  it("only reads, twice, to prepare one that is ready", async () => {
    const proxy = await startProxy(server?.url);
    const { settings, target } = useSite(server);
    const store = openStore({ ...settings, url: proxy.url });
    await store.prepare(MODEL, signal);
    proxy.requests.length = 0;
    await store.prepare(MODEL, signal);
    const path = `/vec/collections/${target.collection_name}`;
    expect(proxy.requests.map(({ line }) => line)).toEqual([`GET ${path}`, `POST ${path}/points`]);
  });

  it("fails writes after a drop, and then reports a new identity", async () => {
    const site = useSite(server);
    const store = openStore(site.settings);
    const before = await store.prepare(MODEL, signal);
    await site.dropCollections();
    const error = await errorOf(store.upsert("bank", MODEL, [entry("late", [0])], signal));
    expect(error.message).toContain("the collection is missing");
    expect(error).not.toBeInstanceOf(RejectedError);
    await expect(search(store, "bank")).rejects.toThrow("404");
    await store.remove("bank", ["late"], signal);
    expect(await site.listCollections()).toEqual([]);
    expect(await store.prepare(MODEL, signal)).not.toBe(before);
  });

  it("reports a drop although another ledger made the collection again and writes went on", async () => {
    const site = useSite(server);
    const store = openStore(site.settings);
    const before = await store.prepare(MODEL, signal);
    await site.dropCollections();
    await openStore(site.settings, "another").prepare(MODEL, signal);
    await store.upsert("bank", MODEL, [entry("late", [0])], signal);
    expect(await store.prepare(MODEL, signal)).not.toBe(before);
  });

  it("names both sizes when one has the wrong vector size", async () => {
    const store = openStore(useSite(server).settings);
    await store.prepare(MODEL, signal);
    await expect(store.prepare({ ...MODEL, dimensions: 3 }, signal)).rejects.toThrow(
      /has 2 dimensions .* test\/plane needs 3 dimensions/,
    );
  });

  it("removes nothing under a prefix that starts with its own", async () => {
    const { settings } = useSite(server);
    const other = openStore({ ...settings, collection_prefix: `${settings.collection_prefix}_eu` });
    await other.prepare(MODEL, signal);
    await other.upsert("bank", MODEL, [entry("kept", [0])], signal);
    await openStore(settings).remove("bank", ["kept"], signal);
    expect(await findIds(other, "bank")).toEqual(["kept"]);
  });

  it("creates one with the cluster settings, and then reads its own writes", async () => {
    const proxy = await startProxy(server?.url);
    const { settings, target } = useSite(server);
    const cluster = { shard_number: 2, replication_factor: 3, write_consistency_factor: 1 };
    const store = openStore({ ...settings, ...cluster, url: proxy.url });
    await store.prepare(MODEL, signal);
    await store.upsert("bank", MODEL, [entry("one", [0])], signal);
    expect(await findIds(store, "bank")).toEqual(["one"]);

    const path = `/vec/collections/${target.collection_name}`;
    const creation = proxy.requests.find(({ line }) => line === `PUT ${path}`);
    expect(JSON.parse(creation?.body ?? "")).toEqual({
      ...cluster,
      vectors: { size: 2, distance: "Cosine" },
      hnsw_config: { m: 0, payload_m: 16 },
    });
    expect(proxy.requests.slice(-2).map(({ line }) => line)).toEqual([
      `POST ${path}/points/batch?wait=true&ordering=medium`,
      `POST ${path}/points/query?consistency=quorum`,
    ]);
  });

  it("keeps entries, deletions and the identity when the server is killed", async (context) => {
    const own = await startQdrant({ needsControl: true }).catch((error) =>
      error instanceof ServerUnavailable ? context.skip(error.message) : Promise.reject(error),
    );
    onTestFinished(() => own.close());
    const store = openStore(own.connection);
    const identity = await store.prepare(MODEL, signal);
    await store.upsert("bank", MODEL, [entry("kept", [0, 5]), entry("gone", [9])], signal);
    await store.remove("bank", ["gone"], signal);
    await own.control?.stop();
    await expect(search(store, "bank")).rejects.toThrow("gave no usable answer");
    await own.control?.start();
    expect(await store.prepare(MODEL, signal)).toBe(identity);
    expect(await scanAll(store)).toEqual([{ bankId: "bank", id: "kept", revision: 1 }]);
  });
});
