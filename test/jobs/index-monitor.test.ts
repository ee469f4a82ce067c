import { describe, expect, onTestFinished, test } from "vitest";
import { toKeywordEntries } from "../../src/jobs/index-entries.js";
import { startIndexMonitor } from "../../src/jobs/index-monitor.js";
import { createTextTarget } from "../../src/jobs/index-targets.js";
import { countTasks } from "../../src/ledger/index-audit.js";
import { findIndexState, isRebuildDue } from "../../src/ledger/index-state.js";
import { openSqliteLedger } from "../../src/ledger/sqlite/open-sqlite-ledger.js";
import { createLogger } from "../../src/telemetry/logger.js";
import { createSite, notes } from "../admin/admin-service.js";
import { createMapStore } from "../admin/map-store.js";
import { bankOn } from "../support/bank.js";
import { createClock } from "../support/clock.js";
import { eventually } from "../support/eventually.js";
import { createFault } from "../support/faults.js";

test("wants nothing of a new ledger, or of one that restarts unchanged", async () => {
  const site = await createSite();
  const { store } = createMapStore();
  for (const text of notes(2)) {
    const service = await site.start({ keywords: store });
    const bank = bankOn(service, "depot");
    expect((await bank.recall("shelf")).degraded).toEqual([]);
    await bank.retain(text);
    const states = await service.ledger?.read(({ db }) =>
      db.selectFrom("index_states").select("rebuild_wanted as wanted").execute(),
    );
    expect(states).toEqual([{ wanted: 0 }, { wanted: 0 }, { wanted: 0 }]);
    expect(service.logged("Mismatch")).toEqual([]);
    await service.close();
  }
});

test("fills a store that is returned to, and sweeps it of what was forgotten meanwhile", async () => {
  const site = await createSite();
  const { store, entries } = createMapStore();
  const first = await site.start({ keywords: store });
  const forgotten = await bankOn(first, "depot").retain("The safe opens with 4711");
  await first.close();

  const embedded = await site.start();
  await bankOn(embedded, "depot").forget({ memoryIds: [forgotten.memoryId] });
  const kept = await bankOn(embedded, "depot").retain("The kiln fires on Mondays");
  await embedded.close();

  const back = await site.start({ keywords: store });
  await eventually(() => [...entries.keys()]).toEqual([kept.memoryId]);
  expect(back.logged("Mismatch")).toEqual([expect.stringMatching(/"previous".*"current"/)]);
});

test("logs an outage once, and refills a store that comes back empty", async () => {
  const fault = createFault();
  const { store, entries, wipe } = createMapStore();
  const service = await (await createSite()).start({ keywords: fault.wrap(store, "prepare") });
  await bankOn(service).retainAll(notes(3));
  let refusals = 0;
  fault.intercept(() => Promise.reject(new Error(`refusal ${++refusals}`)));
  await eventually(() => refusals).toBeGreaterThan(2);
  wipe();
  fault.heal();
  await eventually(() => entries.size).toBe(3);
  expect(service.logged("store is unreachable")).toHaveLength(1);
  expect(service.logged("reachable again")).toHaveLength(1);
});

describe("replicas with different stores", () => {
  const { signal } = new AbortController();
  const logger = createLogger({ level: "silent", format: "json" });

  async function startReplicas() {
    const site = await createSite();
    const service = await site.start();
    await bankOn(service).retainAll(notes(3));
    await service.close();
    const opened = await openSqliteLedger(`${site.dataDir}/astrocyte.db`, logger);
    onTestFinished(() => opened.close());
    const ledger = { ...opened, isShared: true };
    const clock = createClock();

    async function startReplica(location: string) {
      const store = { ...createMapStore().store, prepare: async () => location };
      const target = createTextTarget({
        name: "keyword",
        ledger,
        store,
        toEntries: toKeywordEntries,
      });
      const monitor = startIndexMonitor({ ledger, target, logger, now: clock.now });
      onTestFinished(() => monitor.close());
      await monitor.check(signal);
      return monitor;
    }

    return {
      clock,
      old: await startReplica("old"),
      fresh: await startReplica("new"),
      state: () => ledger.read((session) => findIndexState(session, "keyword")),
      queued: async () => (await ledger.read((session) => countTasks(session, "keyword"))).pending,
    };
  }

  test("keep the newer, and rebuild once, after the older has gone", async () => {
    const { old, state, queued } = await startReplicas();
    await eventually(async () => (await state())?.leasedUntil).toBeGreaterThan(0);
    await old.check(signal);
    await old.close();
    expect(await queued()).toBe(0);
    await eventually(async () => isRebuildDue(await state())).toBe(false);
    expect(await state()).toMatchObject({ location: "new" });
    expect(await queued()).toBe(3);
  });

  test("go back to the older when the newer is withdrawn", async () => {
    const { old, fresh, clock, state } = await startReplicas();
    await fresh.close();
    await old.check(signal);
    expect(await state()).toMatchObject({ location: "new" });
    clock.advance(120_000);
    await eventually(state).toMatchObject({ location: "old" });
    expect(isRebuildDue(await state())).toBe(true);
  });
});
