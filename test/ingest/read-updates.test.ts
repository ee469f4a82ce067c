import assert from "node:assert";
import { afterAll, expect, it } from "vitest";
import { parseConfig } from "../../src/config/schema.js";
import { createGitHubClient } from "../../src/ingest/github/client.js";
import { readUpdates } from "../../src/ingest/github/read-updates.js";
import { outbound } from "../support/outbound.js";
import { issue, START, startGitHub } from "./github-server.js";

const NOW = START + 3600_000;
const github = await startGitHub(() => NOW);
const elsewhere = await startGitHub();
afterAll(() => {
  github.close();
  elsewhere.close();
});

async function poll(name: string, cursor = 0) {
  const source = { ...github.source(name), auth: { token: "ghp_token" } };
  const settings = parseConfig({ sources: { source } }).sources.source;
  assert(settings?.type === "poll");
  const result = { cursor, bodies: new Map<number, unknown>() };
  await readUpdates(
    {
      client: createGitHubClient(outbound, settings, Date.now),
      signal: new AbortController().signal,
      async store(issues) {
        for (const { number, body } of issues) {
          result.bodies.set(number, body);
        }
      },
      async advance(time) {
        result.cursor = time;
      },
    },
    cursor,
  );
  return result;
}

const TIMES = { apart: [1, 2, 3, 4, 5, 6, 7, 8], tied: [1, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3] };

it.each([
  ["apart", true],
  ["apart", false],
  ["tied", true],
  ["tied", false],
] as const)(
  "skips nothing, whatever is edited when (%s, inclusive: %s)",
  async (kind, isSinceInclusive) => {
    for (const edited of [0, 1, 4]) {
      for (const moment of [2, 3, 4]) {
        const name = `${kind}-${isSinceInclusive}-${edited}-${moment}`;
        const issues = TIMES[kind].map((second, number) => issue(number, second));
        const intercept = (count: number) => {
          if (count === moment) {
            issues[edited] = issue(edited, 99, { body: "Edited" });
          }
        };
        Object.assign(github.repository(name), { issues, isSinceInclusive, intercept });
        const { bodies, cursor } = await poll(name);
        expect(bodies).toEqual(new Map(issues.map(({ number, body }) => [number, body])));
        expect((await poll(name, cursor)).bodies.size).toBe(0);
      }
    }
  },
);

it("finds an edit that shows up after a later one", async () => {
  const { issues } = github.repository("late");
  issues.push(issue(1, 3599));
  const { cursor } = await poll("late");
  issues.push(issue(2, 3590));
  expect((await poll("late", cursor)).bodies.has(2)).toBe(true);
});

const spent = { "x-ratelimit-remaining": "0", "x-ratelimit-reset": String(NOW / 1000 + 600) };

it.each([
  [{ status: 403, headers: spent }, "rate_limit_exceeded", 601_000],
  [{ status: 200, headers: spent }, "rate_limit_exceeded", 601_000],
  [{ status: 429, headers: { "retry-after": "90" } }, "rate_limit_exceeded", 90_000],
  [{ status: 403, body: { message: "a secondary rate limit" } }, "rate_limit_exceeded", undefined],
  [{ status: 403, body: { message: "Resource not accessible" } }, "transport_error", undefined],
  [{ status: 200, body: { not: "a list" } }, "transport_error", undefined],
])("asks no further after %j", async (reply, event, retryDelayMs) => {
  const issues = TIMES.apart.map((second) => issue(second, second));
  const changes = { issues, requests: [], intercept: () => reply };
  const { requests } = Object.assign(github.repository("limited"), changes);
  await expect(poll("limited")).rejects.toMatchObject({ event, retryDelayMs });
  expect(requests).toHaveLength(1);
});

it("follows a renamed repository with the token, and nothing to another host", async () => {
  const path = "/repos/acme/renamed/issues";
  github.repository("renamed").issues.push(issue(1, 1));
  github.repository("old").intercept = () => ({ status: 301, headers: { location: path } });
  expect((await poll("old")).bodies.size).toBe(1);
  expect(github.repository("renamed").requests[0]?.headers.authorization).toBe("Bearer ghp_token");

  const away = elsewhere.url + path;
  github.repository("old").intercept = () => ({ status: 301, headers: { location: away } });
  await expect(poll("old")).rejects.toThrow("another host");
  github.repository("old").intercept = () => ({ headers: { link: `<${away}>; rel="next"` } });
  await expect(poll("old")).rejects.toThrow("another host");
  expect(elsewhere.repository("renamed").requests).toEqual([]);
});
