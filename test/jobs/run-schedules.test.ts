import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { describe, expect, it } from "vitest";
import { runSchedules, type ScheduledJob } from "../../src/jobs/run-schedules.js";
import { loadSchedules } from "../../src/ledger/schedules.js";
import { DAY_MS } from "../../src/text/calendar.js";
import { eventually } from "../support/eventually.js";
import { openScratchLedger } from "./scratch-ledger.js";

/** A daily job that was registered, and then missed for three days. */
async function prepareMissed() {
  const options = { ...(await openScratchLedger()), newId: randomUUID };
  const start = (run: ScheduledJob["run"]) =>
    runSchedules([{ name: "daily", cron: "0 3 * * *", run }], options);
  const read = async () => (await options.ledger.read(loadSchedules))[0];
  await start(async () => "too early").close();
  options.advance(3 * DAY_MS);
  return { start, read, advance: options.advance };
}

async function hang(signal: AbortSignal): Promise<string> {
  await once(signal, "abort");
  throw signal.reason;
}

describe("a schedule", () => {
  it("runs once for all that was missed, on one of two runners", async () => {
    const { start, read } = await prepareMissed();
    let runs = 0;
    const runners = [1, 2].map(() => start(async () => `run ${++runs}`));
    const next = Date.parse("2024-05-19T03:00Z");
    await eventually(read).toMatchObject({ last_outcome: "run 1", next_run_at: next });
    await Promise.all(runners.map((runner) => runner.close()));
    expect(runs).toBe(1);
  });

  it("is taken over when its lease lapses, and keeps the failure of that run", async () => {
    const { start, read, advance } = await prepareMissed();
    const stuck = start(hang);
    await eventually(async () => (await read())?.run_id).not.toBe("");
    advance(60_000);
    const other = start(() => Promise.reject(new Error("no luck")));
    await eventually(read).toMatchObject({ run_id: "", last_error: "no luck" });
    await Promise.all([stuck.close(), other.close()]);
  });

  it("starts again at once after a shutdown in mid-run", async () => {
    const { start, read } = await prepareMissed();
    const first = start(hang);
    await eventually(async () => (await read())?.run_id).not.toBe("");
    await first.close();
    const second = start(async () => "done");
    await eventually(read).toMatchObject({ last_outcome: "done" });
    await second.close();
  });
});
