import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { runCli } from "../cli/run-cli.js";
import { at } from "../support/bank.js";
import { eventually } from "../support/eventually.js";
import { failureOf } from "../support/failure.js";
import { describeDetail } from "../support/policy.js";
import { createStillClock, startWatchedService, type WatchedService } from "./watched-service.js";

const THROTTLED = "BANK_THROTTLED 1000";
const sentence = (index: number) => `Crate ${index} of the autumn order holds apples`;
const times = (count: number, outcome: string) => Array(count).fill(outcome);

describe("noisy agents", () => {
  const clock = createStillClock("2024-05-15T12:00:00Z");
  let service: WatchedService;

  /** A bank whose first import is over, judged by samples of ten. */
  async function settledBank(policy = {}) {
    const bank = await service.bankWith({ sample_size: 10, ...policy });
    await bank.retain("The kiln fires on Monday mornings");
    clock.passMinutes(120);
    return bank;
  }

  beforeAll(async () => {
    service = await startWatchedService(
      { now: clock.now },
      { noisy_agent: { action: "throttle" } },
    );
  });
  afterAll(() => service.close());

  it("throttles a looping agent, and leaves the bank beside it alone", async () => {
    const [looping, normal] = [service.bank("looping"), service.bank("normal")];
    await Promise.all([looping.loop(100), normal.loop(10, sentence)]);
    // Nothing here asks for a report, so this is found behind the replies alone.
    await eventually(looping.detections).toMatchObject([
      {
        actor: "system:analytics",
        details: {
          action: "throttle",
          signals: "high_dedup_rate",
          alert_hook: "on_noisy_agent_detected",
        },
      },
    ]);
    expect(await looping.loop(10)).toEqual([...times(9, THROTTLED), "ok"]);
    const batch = await looping.retainAll(
      Array.from({ length: 20 }, (_, index) => sentence(index)),
    );
    expect(batch.map(({ error }) => describeDetail(error?.detail))).toEqual([
      ...times(2, "ok"),
      ...times(18, THROTTLED),
    ]);
    expect(await looping.texts("What should I check?")).not.toEqual([]);
    expect((await looping.health())?.issues[0]).toMatchObject({ code: "NOISY_AGENT" });
    expect(await normal.loop(10, (index) => sentence(index + 10))).toEqual(times(10, "ok"));
    expect(await normal.noise()).toBeUndefined();
  });

  it("shows that on the command line, and resumes it there", async () => {
    const run = async (line: string) =>
      (await runCli([...line.split(" "), "--url", service.url], { cwd: service.dataDir })).stdout;
    const [overview, health, json] = await Promise.all([
      run("banks"),
      run("health looping --days 3 --utilization"),
      run("health normal --json"),
    ]);
    expect(overview).toMatch(/looping +3 .* ▁{13}█ +▁{13}█ +\d +throttle/);
    expect(health).toContain("throttle until 2024-05-15T12:15Z");
    expect(health).toMatch(/retains +▁▁█ +103\n/);
    expect(health).toContain("I should check the inbox once more");
    expect(JSON.parse(json)).toMatchObject({
      health: { metrics: { memory_count: 20 } },
      trends: { data_points: { length: 30 } },
    });
    expect(await run("banks resume looping")).toBe(
      "Resumed bank looping: ended throttle for high_dedup_rate.\n",
    );
    expect(await service.bank("looping").loop(2)).toEqual(["ok", "ok"]);
  });

  it("warns of a spike once, under the name of the bank's hook, and refuses nothing", async () => {
    const bank = await settledBank({ action: "warn", alert_hook: "on_flood" });
    expect(await bank.loop(25, sentence)).toEqual(times(25, "ok"));
    expect(await bank.noise()).toMatchObject({ action: "warn", signals: ["retain_spike"] });
    expect(await bank.loop(1)).toEqual(["ok"]);
    expect(await bank.detections()).toHaveLength(1);
    const lines = service.logs.map((line) => JSON.parse(line));
    expect(lines.filter(({ event }) => event === "on_flood")).toMatchObject([
      { bank_id: bank.bankId, data: { action: "warn", signals: ["retain_spike"] } },
    ]);
  });

  it("ends a throttle for junk by itself, after the cooldown", async () => {
    const bank = await settledBank({ throttle_to_percent: 50 });
    for (let index = 0; index < 10; index++) {
      clock.passMinutes(2);
      await bank.retain(`ok ${index}`);
    }
    expect(await bank.noise()).toMatchObject({ signals: ["short_content"] });
    clock.passMinutes(14);
    expect(await bank.loop(2)).toEqual([THROTTLED, "ok"]);
    clock.passMinutes(1);
    expect(await bank.loop(2)).toEqual(["ok", "ok"]);
    expect(await bank.noise()).toBeUndefined();
  });

  it("pauses on missed recalls until it is resumed, and then forgets them", async () => {
    const bank = await settledBank({ action: "pause" });
    const { bankId } = bank;
    const retry = () => bank.retain("Lunch is at noon on most days", { idempotencyKey: "lunch" });
    const miss = async (count: number) => {
      for (let index = 0; index < count; index++) {
        await bank.recall("Where is the depot?", { tags: ["unused"] });
      }
      return bank.noise();
    };
    const first = await retry();
    expect(await miss(9)).toBeUndefined();
    expect(await miss(1)).toMatchObject({ signals: ["low_recall_hit_rate"] });
    clock.passMinutes(600);
    expect(await bank.loop(1)).toEqual(["BANK_PAUSED"]);
    expect(await failureOf(bank.retain("Hello"))).toMatchObject({
      code: "failed_precondition",
      message: expect.stringContaining("low_recall_hit_rate"),
    });
    expect(await retry()).toEqual(first);
    await miss(9);
    expect((await service.admin.resumeBank({ bankId })).ended?.action).toBe("pause");
    expect(await miss(1)).toBeUndefined();
    expect(await bank.loop(1)).toEqual(["ok"]);
    expect((await service.admin.resumeBank({ bankId })).ended).toBeUndefined();
  });

  it("lifts a pause when the bank's policy no longer asks for it", async () => {
    const bank = await settledBank({ action: "pause" });
    await bank.loop(10);
    expect(await bank.noise()).toMatchObject({ action: "pause" });
    await service.admin.configureBank({ bankId: bank.bankId, settings: { profile: "minimal" } });
    expect(await bank.loop(1)).toEqual(["ok"]);
  });

  it("takes neither a first import nor retries for noise", async () => {
    const imported = await service.bankWith({ sample_size: 10 });
    await imported.retainAll(Array(30).fill("ok"));
    await imported.loop(12, (index) => `no ${index}`);
    for (let index = 0; index < 12; index++) {
      await imported.retain("yes", { occurredAt: at("2023-01-01T00:00:00Z") });
    }
    expect(await imported.noise()).toBeUndefined();

    const retried = await settledBank();
    for (let index = 0; index < 12; index++) {
      await retried.retain("ok", { idempotencyKey: "once" });
    }
    expect(await retried.noise()).toBeUndefined();
  });
});
