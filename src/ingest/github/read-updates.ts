import { isDeepStrictEqual } from "node:util";
import { Setback } from "../setback.js";
import type { GitHubClient } from "./client.js";
import { type Issue, updatedAt } from "./issue.js";

/** GitHub's times are whole seconds, and its manual has `since` mean after, not at. */
const TICK_MS = 1000;

/** An edit may show in the list a while after its own time, so the last minute is read again. */
const SETTLING_MS = 60_000;

/** Pages that shift this often are left to the next poll. */
const MAX_WALKS = 5;

export interface Reading {
  readonly client: GitHubClient;
  readonly signal: AbortSignal;
  store(issues: readonly Issue[]): Promise<void>;
  /** Records that all which was last updated before `time` has been stored. */
  advance(time: number): Promise<void>;
}

interface Walk {
  /** Each issue with its time of update, as listed. */
  readonly versions: ReadonlySet<string>;
  readonly pages: number;
  readonly latest: number;
  readonly isAtEnd: boolean;
  readonly startedAt: number;
}

function versionOf(issue: Issue): string {
  return `${issue.id} ${issue.updated_at}`;
}

function disorder(message: string): Setback {
  return new Setback("transport_error", message);
}

/** Reads one page from `position`, or as many as it takes to get past that second. */
async function walk(reading: Reading, position: number, earlier: Walk | undefined): Promise<Walk> {
  const { client, signal, store } = reading;
  const versions = new Set<string>();
  const visited = new Set<string>();
  let url: URL | undefined = client.since(position - TICK_MS);
  let startedAt = Number.POSITIVE_INFINITY;
  let latest = 0;
  do {
    if (visited.has(url.href)) {
      throw disorder("GitHub's pages lead in a circle");
    }
    visited.add(url.href);
    const { issues, next, answeredAt } = await client.read(url, signal);
    const times = issues.map(updatedAt);
    if (next !== undefined && times.some((time, index) => time < (times[index - 1] ?? 0))) {
      throw disorder("GitHub did not list issues in order of update");
    }
    await store(
      issues.filter(
        (issue) => updatedAt(issue) >= position && !earlier?.versions.has(versionOf(issue)),
      ),
    );
    for (const issue of issues) {
      versions.add(versionOf(issue));
    }
    startedAt = Math.min(startedAt, answeredAt);
    latest = Math.max(latest, ...times);
    url = next;
  } while (url !== undefined && latest <= position);
  return { versions, pages: visited.size, latest, isAtEnd: url === undefined, startedAt };
}

/** Pages count only if they read the same twice, which shows that nothing moved between them. */
async function walkUntilStill(
  reading: Reading,
  position: number,
  earlier: Walk | undefined,
): Promise<Walk> {
  let previous = earlier;
  for (let walks = 0; walks < MAX_WALKS; walks++) {
    const current = await walk(reading, position, previous);
    if (current.pages === 1 || isDeepStrictEqual(current.versions, previous?.versions)) {
      return current;
    }
    previous = current;
  }
  throw disorder("GitHub's pages kept shifting while they were read");
}

/**
 * Stores all that was updated at or after `cursor`. An edit or a deletion moves every later issue
 * up by one, so that a page's successor could pass one over. Each request therefore asks anew from
 * the last time seen, and links are followed only through a second that fills a page by itself.
 */
export async function readUpdates(reading: Reading, cursor: number): Promise<void> {
  let settledUntil = Number.POSITIVE_INFINITY;
  let last: Walk | undefined;
  do {
    last = await walkUntilStill(reading, last?.latest ?? cursor, last);
    settledUntil = Math.min(settledUntil, last.startedAt - SETTLING_MS);
    const readUntil = last.isAtEnd ? last.latest + TICK_MS : last.latest;
    await reading.advance(Math.max(cursor, Math.min(readUntil, settledUntil)));
  } while (!last.isAtEnd);
}
