import { rmSync } from "node:fs";
import { afterAll, beforeAll, expect, it } from "vitest";
import { collect } from "../server/scripted-server.js";
import { at } from "../support/bank.js";
import { failureOf } from "../support/failure.js";
import { makeFolder } from "../support/service.js";
import { createStillClock, startWatchedService, type WatchedService } from "./watched-service.js";

// 30, 36, 28, 34 and 32 characters.
const BEES = "We saw Oda tend bees in Ghent.";
const KILN = "We fire the big kiln on each morning";
const DEPOT = "Our depot is now in Antwerp.";
const MOVED = "Our depot has moved over to Lille.";
const LUNCH = "We have lunch at noon every day.";

const NO_MATCH = { tags: ["unused"] };

/** A scripted workload, and the figures that it must give on whatever ledger is selected. */
export function describeWorkload() {
  const clock = createStillClock("2024-05-12T10:00:00Z");
  const dataDir = makeFolder();
  const start = () => startWatchedService({ dataDir, now: clock.now });
  let service: WatchedService;
  const scores: number[] = [];
  const ids = { bees: "", kiln: "" };
  const shop = () => service.bank("shop");
  const meanScore = (from: number, to: number) =>
    scores.slice(from, to).reduce((sum, score) => sum + score) / (to - from);

  async function find(query: string, tag: string) {
    const { hits } = await shop().recall(query, { tags: [tag] });
    expect(hits).toHaveLength(1);
    scores.push(hits[0]?.score ?? Number.NaN);
  }

  beforeAll(async () => {
    service = await start();
    const bank = shop();
    // Sunday, 10:00: four items, one a duplicate. The retry and the refusal count for nothing.
    const bees = { tags: ["bees", "people"], factType: "experience", idempotencyKey: "first" };
    ids.bees = (await bank.retain(BEES, bees)).memoryId;
    await bank.retain(BEES, bees);
    const kiln = { content: KILN, tags: ["kiln"] };
    const batch = await bank.retainAll([kiln, kiln, { content: DEPOT, documentId: "depot" }, ""]);
    ids.kiln = batch[0]?.memoryId ?? "";
    await find("Who tends bees?", "bees");
    await bank.recall("Who tends bees?", NO_MATCH);

    // Monday, 09:00: six items, four of them duplicates, and one memory forgotten.
    clock.set("2024-05-13T09:00:00Z");
    await bank.retain(MOVED, { documentId: "depot", tags: ["people"], factType: "logistics" });
    const lunches = await bank.retainAll(Array(5).fill(LUNCH));
    await bank.forget({ memoryIds: [lunches[0]?.memoryId ?? ""] });
    await find("When is the kiln fired?", "kiln");
    await bank.recall("Who tends bees?", NO_MATCH);
    await bank.recall("Who tends bees?", NO_MATCH);

    // Monday, 11:00: three reflections, one with an answer.
    clock.set("2024-05-13T11:00:00Z");
    const question = { bankId: "shop", query: "Who tends bees?" };
    await collect(service.client.streamReflect({ ...question, tags: ["bees"] }));
    await service.client.reflect({ ...question, ...NO_MATCH });
    await service.client.reflect({ ...question, ...NO_MATCH });
    await service.admin.createBank({ bankId: "yard" });
  });
  afterAll(async () => {
    await service.close();
    rmSync(dataDir, { recursive: true });
  });

  async function expectHealth(isFresh: boolean) {
    const health = await shop().health(isFresh);
    expect({ ...health?.metrics }).toEqual({
      $typeName: "astrocyte.v1.HealthMetrics",
      recallHitRate: 2 / 5,
      avgRecallScore: expect.closeTo(meanScore(0, 2), 9),
      retainRate: 10 / 25,
      dedupRate: 5 / 10,
      avgContentLength: (30 + 2 * 36 + 28 + 34 + 5 * 32) / 10,
      recallToRetainRatio: 5 / 10,
      reflectSuccessRate: 1 / 3,
      memoryCount: 3,
      // Oda, Ghent and Lille.
      entityCount: 3,
      staleness: 1 / 3,
    });
    // 0.3 × 0.4 + 0.15 × 0.5 + 0.15 / 3 + 0.1 × 32.4 / 200 + 0.1 × 0.5 / 2, and the scores' part.
    expect(health?.score).toBeCloseTo(0.2862 + 0.2 * meanScore(0, 2), 3);
    expect(health).toMatchObject({ status: "warning", assessedAt: at("2024-05-13T11:00:00Z") });
    expect(health?.issues.map(({ severity, code }) => `${severity} ${code}`)).toEqual([
      "warning LOW_RECALL_HIT_RATE",
      "warning LOW_REFLECT_SUCCESS",
      "info HIGH_DEDUP_RATE",
      "info SHORT_CONTENT",
    ]);
  }

  async function expectReport(isFresh: boolean) {
    const report = await shop().report(isFresh);
    expect(report).toMatchObject({
      totalMemories: 3,
      activeMemories: 2,
      staleMemories: 1,
      neverRecalled: 1,
      // Antwerp.
      orphanedEntities: 1,
      topRecalled: [
        { memoryId: ids.bees, text: BEES, recallCount: 2, lastRecalledAt: at("2024-05-13T11:00Z") },
        { memoryId: ids.kiln, text: KILN, recallCount: 1 },
      ],
      period: { start: at("2024-04-13T11:00:00Z"), end: at("2024-05-13T11:00:00Z") },
    });
    expect(report?.factTypeDistribution).toEqual({ experience: 1, world: 1, logistics: 1 });
    expect(report?.tagDistribution).toEqual({ people: 2, bees: 1, kiln: 1 });
    // Four versions, each with a vector of 384 floats, and some text and terms.
    expect(report?.storageEstimateBytes).toBeGreaterThan(4 * 1536 + 128);
  }

  async function expectTrends() {
    const sunday = { date: "2024-05-12", retainCount: 4, recallCount: 2, reflectCount: 0 };
    const monday = { date: "2024-05-13", retainCount: 6, recallCount: 3, reflectCount: 3 };
    const daily = await shop().trend(3);
    expect(daily).toMatchObject([
      { date: "2024-05-11", retainCount: 0, recallCount: 0 },
      { ...sunday, recallHitRate: 1 / 2, dedupRate: 1 / 4, avgRecallScore: scores[0] },
      { ...monday, recallHitRate: 1 / 3, dedupRate: 4 / 6, reflectSuccessRate: 1 / 3 },
    ]);
    expect(daily[0]?.recallHitRate).toBeUndefined();
    expect(await shop().trend(3, "weekly")).toMatchObject([
      { ...sunday, date: "2024-05-11" },
      monday,
    ]);
    const hours = await shop().trend(1, "hourly");
    expect(hours).toHaveLength(12);
    expect(hours.slice(9)).toMatchObject([
      { startTime: at("2024-05-13T09:00:00Z"), retainCount: 6, recallCount: 3, reflectCount: 0 },
      { retainCount: 0, recallCount: 0, reflectCount: 0 },
      { retainCount: 0, recallCount: 0, reflectCount: 3 },
    ]);
  }

  it("gives exactly the figures of the workload in each report, also after a restart", async () => {
    await service.close();
    service = await start();
    await Promise.all([expectHealth(true), expectReport(true), expectTrends()]);
  });

  it("shows the stored reports until a schedule or a caller makes new ones", async () => {
    clock.set("2024-05-13T11:30:00Z");
    await shop().retain("The gate code changes on Fridays");
    await Promise.all([expectHealth(false), expectReport(false)]);
    for (const name of ["report:health", "report:utilization"]) {
      await service.admin.runJob({ name });
    }
    await service.awaitRun("report:utilization", clock.now());
    await service.awaitRun("report:health", clock.now());
    expect((await shop().health(false))?.metrics?.memoryCount).toBe(4);
    expect((await shop().report(false))?.totalMemories).toBe(4);
  });

  it("pages through all banks, and scores an idle one as unknown", async () => {
    const first = await service.admin.listBankHealth({ pageSize: 1, trendDays: 2 });
    expect(first.banks).toMatchObject([
      { bankId: "shop", trend: [{ retainCount: 4 }, { retainCount: 7 }] },
    ]);
    expect(await service.admin.listBankHealth({ pageToken: first.nextPageToken })).toMatchObject({
      banks: [{ bankId: "yard", score: 0.5, issues: [{ code: "NO_ACTIVITY" }] }],
      nextPageToken: "",
    });
  });

  it("keeps nothing in a stored report of what is forgotten", async () => {
    const stored = async () =>
      JSON.stringify(
        await service.providers.ledger.read(({ db }) =>
          db.selectFrom("reports").selectAll().execute(),
        ),
      );
    expect(await stored()).toContain("logistics");
    expect(await stored()).not.toContain("Oda");
    await shop().forget({ tags: ["people"] });
    expect(await stored()).not.toMatch(/logistics|people|bees/);
    expect((await shop().report(false))?.tagDistribution).toEqual({ kiln: 1 });
  });

  it("lets an untouched bank turn stale, and drops trends that have had their time", async () => {
    const checkOn = async (instant: string) => {
      clock.set(instant);
      await service.admin.runJob({ name: "report:health" });
      await service.awaitRun("report:health", clock.now());
      return shop().health(false);
    };
    // The kiln was last recalled on 13 May at 09:00.
    expect((await checkOn("2024-06-12T08:00:00Z"))?.metrics?.staleness).toBe(1 / 2);
    expect((await checkOn("2024-06-12T10:00:00Z"))?.issues).toMatchObject([
      { code: "HIGH_STALENESS", message: "100% of memories have not been recalled in 30 days." },
      { code: "NO_ACTIVITY" },
    ]);
    await checkOn("2024-08-10T00:00:00Z");
    expect((await shop().trend(90))[0]).toMatchObject({ date: "2024-05-13", retainCount: 7 });
    const { first } = await service.providers.ledger.read(({ db }) =>
      db
        .selectFrom("activity")
        .select((eb) => eb.fn.min("starts_at").as("first"))
        .executeTakeFirstOrThrow(),
    );
    expect(first).toBe(Date.parse("2024-05-13"));
  });

  it("refuses what it cannot report on", async () => {
    expect(await failureOf(shop().trend(91))).toMatchObject({
      reason: "LIMIT_EXCEEDED",
      field: "period_days",
    });
    expect((await failureOf(shop().trend(1, "monthly"))).field).toBe("granularity");
    await service.bank("absent").recall("Who tends bees?");
    expect((await failureOf(service.bank("absent").health())).reason).toBe("NOT_FOUND");
  });

  it("leaves a bank's successor none of its figures", async () => {
    await shop().recall("When is the kiln fired?");
    await service.admin.deleteBank({ bankId: "shop" });
    clock.passMinutes(1);
    await service.admin.createBank({ bankId: "shop" });
    expect((await shop().health(false))?.metrics?.memoryCount).toBe(0);
    const traffic = (await shop().trend(90)).map((point) => point.retainCount + point.recallCount);
    expect(traffic).toEqual(Array(90).fill(0));
  });
}
