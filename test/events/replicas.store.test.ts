import { rmSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { eventually } from "../support/eventually.js";
import { clientsAs } from "../support/principals.js";
import { makeFolder, startTestService, type TestService } from "../support/service.js";
import { isAvailable, type Stack, selectStack } from "../support/stack.js";
import { type Receiver, startReceiver } from "./receiver.js";
import { expectBoundedRetention } from "./retention-story.js";
import { watch } from "./watching.js";

const STACK: Stack = { ledger: "postgres" };

describe.skipIf(!isAvailable(STACK))("events on two replicas", () => {
  let dataDir: string;
  let receiver: Receiver;
  let first: TestService;
  let second: TestService;

  beforeAll(async () => {
    selectStack(STACK);
    dataDir = makeFolder();
    receiver = await startReceiver();
    const hook = receiver.hook("/", {
      include_content: true,
      retry_delay_ms: 0,
      timeout_ms: 60_000,
    });
    const start = () => startTestService({ dataDir, config: { hooks: { on_retain: [hook] } } });
    [first, second] = await Promise.all([start(), start()]);
  });
  afterAll(async () => {
    await Promise.all([first.close(), second.close()]);
    receiver.close();
    rmSync(dataDir, { recursive: true });
  });

  it("numbers, delivers and shows the writes of both in one order", async () => {
    const bankId = "parcels";
    const statuses = [200, 200, 500];
    receiver.answers.set("/", () => statuses.shift() ?? 200);
    const watcher = await watch(second.client, { bankId });
    for (let round = 0; round < 5; round++) {
      await Promise.all(
        [first, second, first, second].map(({ client }, index) =>
          client.retain({ bankId, content: `Parcel PX${round}${index} has arrived` }),
        ),
      );
    }
    const events = await watcher.take(21);
    expect(events.map(({ sequence }) => Number(sequence))).toEqual(
      events.map((_, index) => index + 1),
    );
    await eventually(() => receiver.taken("/").map(({ event_id }) => event_id)).toEqual(
      events.slice(1).map(({ eventId }) => eventId),
    );
    expect(receiver.taken("/")[0].data.content).toContain("Parcel");

    const resumed = await watch(first.client, { bankId, afterSequence: 19n });
    expect(await resumed.take(2)).toEqual(events.slice(19));
  });

  it("still delivers what a deleted bank had waiting", async () => {
    const bankId = "brief";
    const { admin } = clientsAs(first.url, undefined);
    receiver.answers.set("/", () => 503);
    await first.client.retain({ bankId, content: "Soon to be gone" });
    await admin.deleteBank({ bankId });
    await eventually(async () =>
      (await admin.listJobs({})).jobs.map(({ lastError }) => lastError),
    ).toContain("bank brief, event 2: the endpoint answered 503");
    receiver.answers.clear();
    await eventually(() => receiver.taken("/").at(-1)).toMatchObject({ bank_id: bankId });
    expect(receiver.taken("/").at(-1).data.content).toBeUndefined();
  });

  it("keeps an event for a consumer that is behind, up to a limit", () =>
    expectBoundedRetention(first));
});
