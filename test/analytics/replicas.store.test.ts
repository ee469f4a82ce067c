import { rmSync } from "node:fs";
import { sql } from "kysely";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { eventually } from "../support/eventually.js";
import { makeFolder } from "../support/service.js";
import { isAvailable, type Stack, selectStack } from "../support/stack.js";
import { createStillClock, startWatchedService, type WatchedService } from "./watched-service.js";
import { describeWorkload } from "./workload.js";

const STACK: Stack = { ledger: "postgres" };

beforeAll(() => selectStack(STACK));

describe.skipIf(!isAvailable(STACK))("bank reports on PostgreSQL", describeWorkload);

describe.skipIf(!isAvailable(STACK))("analytics on two replicas on PostgreSQL", () => {
  const clock = createStillClock("2024-05-15T03:50:00Z");
  let dataDir: string;
  let first: WatchedService;
  let second: WatchedService;
  const flush = (bankId: string) =>
    Promise.all([first, second].map((replica) => replica.bank(bankId).trend(1)));

  beforeAll(async () => {
    dataDir = makeFolder();
    const analytics = {
      health_check_schedule: "*/15 * * * *",
      utilization_report_schedule: "0 4 * * *",
      noisy_agent: { sample_size: 10, action: "throttle" },
    };
    first = await startWatchedService({ dataDir, now: clock.now }, analytics);
    second = await startWatchedService({ dataDir, now: clock.now }, analytics);
  });
  afterAll(async () => {
    await Promise.all([first.close(), second.close()]);
    rmSync(dataDir, { recursive: true });
  });

  it("adds up the traffic of both, and runs each schedule once", async () => {
    await Promise.all([
      first.bank("shop").loop(4, (index) => `Crate ${index} holds apples`),
      second.bank("shop").loop(3, (index) => `Barrel ${index} holds cider`),
    ]);
    await flush("shop");
    const { ledger } = first.providers;
    await ledger.write(async ({ db }) => {
      await sql`create table stored (kind text)`.execute(db);
      await sql`
        create function note_stored() returns trigger language plpgsql
        as 'begin insert into stored values (new.kind); return new; end'`.execute(db);
      await sql`
        create trigger note_stored after insert or update on reports
        for each row execute function note_stored()`.execute(db);
    });
    clock.set("2024-05-15T04:00:00Z");
    await first.awaitRun("report:health", clock.now());
    await second.awaitRun("report:utilization", clock.now());
    clock.passMinutes(1);
    const health = await first.bank("shop").health(false);
    expect(health?.metrics).toMatchObject({ memoryCount: 7, retainRate: 7 });
    expect(await second.bank("shop").health(false)).toEqual(health);
    expect(await second.bank("shop").report(false)).toEqual(await first.bank("shop").report(false));
    const { rows } = await ledger.read(({ db }) =>
      sql`select kind from stored order by 1`.execute(db),
    );
    expect(rows).toEqual([{ kind: "health" }, { kind: "utilization" }]);
  });

  it("finds a loop that neither sees enough of, and throttles and resumes it on both", async () => {
    const [here, there] = [first.bank("loop"), second.bank("loop")];
    await here.loop(5);
    await there.loop(5);
    await eventually(here.detections).toHaveLength(1);
    const outcomes = (await Promise.all([here.loop(15), there.loop(15)])).flat();
    expect(outcomes.filter((outcome) => outcome === "ok")).toHaveLength(3);
    clock.passMinutes(1);
    await second.admin.resumeBank({ bankId: "loop" });
    expect(await here.loop(3)).toEqual(["ok", "ok", "ok"]);
    await flush("loop");
    expect(await there.noise()).toBeUndefined();
    expect(await there.detections()).toHaveLength(1);
  });
});
