import { rmSync } from "node:fs";
import { expect, it, onTestFinished } from "vitest";
import { createClock } from "../support/clock.js";
import { eventually } from "../support/eventually.js";
import { makeFolder, startTestService } from "../support/service.js";
import { isAvailable, selectStack } from "../support/stack.js";
import { issue, startGitHub } from "./github-server.js";
import { deliver, eventsOf, healthOf, NO_DEDUP, SECRET, textsIn } from "./sources.js";

const STACK = { ledger: "postgres" } as const;

it.skipIf(!isAvailable(STACK))(
  "replicas take turns to poll, and store a delivery once",
  async () => {
    selectStack(STACK);
    const [github, dataDir, clock] = [await startGitHub(), makeFolder(), createClock()];
    const app = github.repository("app");
    app.issues = [issue(1, 1)];
    app.intercept = (count) => (count === 1 ? new Promise(() => {}) : undefined);
    const hook = { type: "webhook", auth: { secret: SECRET }, target_bank: "hook" };
    const config = { ...NO_DEDUP, sources: { app: github.source("app"), hook } };
    // The first replica's clock stands still, so that it cannot keep its lease.
    const first = await startTestService({ dataDir, config, now: createClock().now });
    await eventually(() => app.requests.length).toBe(1);
    const second = await startTestService({ dataDir, config, now: clock.now });
    onTestFinished(async () => {
      await Promise.all([first.close(), second.close()]);
      github.close();
      rmSync(dataDir, { recursive: true });
    });

    const urls = [first.url, second.url, first.url, second.url];
    await Promise.all(urls.map((url) => deliver(url, "hook", { text: "Once" })));
    expect(await textsIn(first.client, "hook")).toEqual(["Once"]);

    const message = "First poll under way";
    await eventually(() => healthOf(second.url, "app")).toMatchObject({ message });
    expect(eventsOf(second, "app", "poll_started")).toEqual([]);
    clock.advance(60_000);
    await eventually(() => eventsOf(second, "app", "poll_success")).toMatchObject([{ stored: 1 }]);
    expect(app.requests).toHaveLength(2);
  },
);
