import { afterAll, expect, it } from "vitest";
import { createClock } from "../support/clock.js";
import { eventually } from "../support/eventually.js";
import { startTestService } from "../support/service.js";
import { issue, startGitHub } from "./github-server.js";
import { eventsOf, healthOf, textsIn } from "./sources.js";

const clock = createClock("2024-05-01T00:00:30Z");
const github = await startGitHub(clock.now);
const app = github.repository("app");
app.issues = [
  issue(1, 1),
  issue(2, 2, { pull_request: { url: "" } }),
  issue(3, 3, { body: null }),
  issue(4, 4, { body: "x".repeat(600_000) }),
  issue(5, 5),
];
github.repository("bots").issues = [issue(1, 1, { user: { login: "renovate[bot]" } })];
github.repository("tight").issues = [issue(1, 1), issue(2, 2)];
const limited = github.repository("limited");
limited.intercept = (count) =>
  count === 1 ? { status: 403, headers: { "retry-after": "3000" } } : undefined;

const service = await startTestService({
  now: clock.now,
  config: {
    banks: { tight: { homeostasis: { rate_limits: { retain_per_minute: 1 } } } },
    sources: {
      app: github.source("app"),
      bots: { ...github.source("bots"), target_bank: null, target_bank_template: "by-{principal}" },
      tight: github.source("tight"),
      limited: github.source("limited"),
    },
  },
});
afterAll(async () => {
  await service.close();
  github.close();
});
const { client, url } = service;
const successes = (id: string) => eventsOf(service, id, "poll_success").length;

it("stores issues and no pull requests, past one that is refused", async () => {
  await eventually(() => healthOf(url, "app")).toMatchObject({ message: "Last poll succeeded" });
  expect(await textsIn(client, "app")).toEqual([
    "[GitHub #1] Title 1\n\nBody 1",
    "[GitHub #3] Title 3",
    "[GitHub #5] Title 5\n\nBody 5",
  ]);
  expect(app.requests[0]?.url.searchParams.get("state")).toBe("all");
  expect(eventsOf(service, "app", "message_refused")).toMatchObject([{ number: 4 }]);
  expect(eventsOf(service, "app", "poll_started")).toMatchObject([{ interval_seconds: 300 }]);
});

it("fills a template with the author", async () => {
  await eventually(() => successes("bots")).toBe(1);
  const { memories } = await client.listMemories({ bankId: "by-github:renovate.bot" });
  const github = { issue_id: 1001, number: 1, author: "renovate[bot]" };
  expect(memories).toMatchObject([{ metadata: { github } }]);
});

it("replaces an edited issue, even within one second, and leaves a forgotten one", async () => {
  await eventually(() => healthOf(url, "tight")).toMatchObject({ healthy: false });
  await eventually(() => healthOf(url, "limited")).toMatchObject({ healthy: false });
  await client.forget({ bankId: "app", documentId: "github:acme/app#3" });
  app.issues[0] = issue(1, 20, { body: "Edited later" });
  app.issues[4] = issue(5, 5, { body: "Edited at once" });
  clock.advance(300_000);
  await eventually(() => successes("app")).toBe(2);
  expect(await textsIn(client, "app")).toEqual([
    "[GitHub #1] Title 1\n\nEdited later",
    "[GitHub #5] Title 5\n\nEdited at once",
  ]);
});

it("waits out the bank's rate limit and GitHub's, and loses nothing", async () => {
  await eventually(() => textsIn(client, "tight")).toHaveLength(2);
  const message = "GitHub API rate limit exceeded";
  expect(await healthOf(url, "limited")).toMatchObject({ healthy: false, message });
  expect(eventsOf(service, "limited", "rate_limit_exceeded")).toHaveLength(1);
  expect(eventsOf(service, "limited", "poll_failure")).toHaveLength(1);
  expect(limited.requests).toHaveLength(1);
  clock.advance(3000_000);
  await eventually(() => healthOf(url, "limited")).toMatchObject({ healthy: true });
});
