import { rmSync } from "node:fs";
import { describe, expect, it, onTestFinished } from "vitest";
import { DAY_MS } from "../../src/text/calendar.js";
import { bankOn } from "../support/bank.js";
import { createClock } from "../support/clock.js";
import { eventually } from "../support/eventually.js";
import { failureOf } from "../support/failure.js";
import { makeFolder, startTestService } from "../support/service.js";

describe("housekeeping", () => {
  it("drops recalls after a day and idempotency keys after a week, and no memory", async () => {
    const dataDir = makeFolder();
    onTestFinished(() => rmSync(dataDir, { recursive: true }));
    const clock = createClock();
    const before = await startTestService({ dataDir, now: clock.now });
    await bankOn(before, "b").retain("Old", { idempotencyKey: "old" });
    clock.advance(5 * DAY_MS);
    await bankOn(before, "b").retain("Recent", { idempotencyKey: "recent" });
    const { recallId } = await bankOn(before, "b").recall("Old");
    await before.close();

    clock.advance(3 * DAY_MS);
    const after = await startTestService({ dataDir, now: clock.now });
    onTestFinished(after.close);
    const bank = bankOn(after, "b");
    const feedback = () => after.client.feedback({ bankId: "b", recallId, helpfulIds: ["none"] });
    await eventually(() => failureOf(feedback())).toMatchObject({ reason: "RECALL_NOT_FOUND" });
    await bank.retain("Other", { idempotencyKey: "old" });
    expect(await failureOf(bank.retain("Another", { idempotencyKey: "recent" }))).toMatchObject({
      reason: "IDEMPOTENCY_KEY_REUSED",
    });
    expect(await bank.stored()).toEqual(["Old", "Recent", "Other"]);
  });
});
