import { z } from "zod";
import type { PollSettings } from "../../config/sections/sources.js";
import { withTimeLimit } from "../../errors/time-limit.js";
import type { HttpClient } from "../../spi/outbound.js";
import { Setback } from "../setback.js";
import { type Issue, issueSchema } from "./issue.js";
import { findRateLimit, rateLimited, waitForAllowance } from "./rate-limit.js";

/** The most that GitHub gives. */
const PAGE_SIZE = 100;

/** A full page of the longest bodies, of 65,536 characters each, with every one escaped. */
const MAX_PAGE_BYTES = 64 * 1024 * 1024;

/** GitHub gives up on a request after 10 seconds. The rest is for the download. */
const REQUEST_LIMIT_MS = 60_000;

/** A renamed or moved repository takes one. */
const MAX_REDIRECTS = 3;

const REDIRECTS = [301, 302, 307, 308];

export interface Page {
  /** Pull requests among them. */
  readonly issues: readonly Issue[];
  readonly next: URL | undefined;
  /** By GitHub's clock, which is the one that stamps issues. */
  readonly answeredAt: number;
}

/** Lists a repository's issues, for one poll. */
export interface GitHubClient {
  /** The first page of those updated after a time, or at it, with the oldest update first. */
  since(time: number): URL;
  /** Rejects with a `Setback`. */
  read(url: URL, signal: AbortSignal): Promise<Page>;
  /** Set once a reply has used the last of the allowance. */
  readonly waitMs: number | undefined;
}

function failed(message: string, cause?: unknown): Setback {
  return new Setback("transport_error", message, { cause });
}

async function readBody(response: Response): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    if (size > MAX_PAGE_BYTES) {
      throw failed("GitHub sent a page that is too large");
    }
    chunks.push(chunk);
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}

function parseIssues(body: string): Issue[] {
  try {
    return z.array(issueSchema).parse(JSON.parse(body));
  } catch {
    // The parser's message would quote the text.
    throw failed("GitHub sent something other than a list of issues");
  }
}

/** Where a link or redirect leads, provided that the token may go there. */
function follow(target: string, from: URL): URL {
  const url = URL.canParse(target, from.href) ? new URL(target, from) : undefined;
  if (url?.origin !== from.origin) {
    throw failed("GitHub pointed to another host, which is not followed", url?.origin);
  }
  return url;
}

export function createGitHubClient(
  http: HttpClient,
  { url: base, repository, token }: PollSettings,
  now: () => number,
): GitHubClient {
  const headers = {
    accept: "application/vnd.github+json",
    "user-agent": "astrocyte",
    "x-github-api-version": "2022-11-28",
    ...(token && { authorization: `Bearer ${token}` }),
  };
  let waitMs: number | undefined;

  async function request(url: URL, signal: AbortSignal, redirects = 0): Promise<Page> {
    if (waitMs !== undefined) {
      throw rateLimited(waitMs);
    }
    const response = await http.fetch(url, { headers, signal, redirect: "manual" });
    const body = await readBody(response);
    const answeredAt = Date.parse(response.headers.get("date") ?? "") || now();
    waitMs = waitForAllowance(response.headers, answeredAt);
    const location = response.headers.get("location");
    if (REDIRECTS.includes(response.status) && location !== null && redirects < MAX_REDIRECTS) {
      return request(follow(location, url), signal, redirects + 1);
    }
    if (response.status !== 200) {
      throw (
        findRateLimit(response, body, answeredAt) ??
        failed(`GitHub answered with status ${response.status}`)
      );
    }
    const link = /<([^<>]*)>\s*;\s*rel="?next\b/.exec(response.headers.get("link") ?? "")?.[1];
    const next = link === undefined ? undefined : follow(link, url);
    return { issues: parseIssues(body), next, answeredAt };
  }

  return {
    since(time) {
      const url = new URL(`${base.replace(/\/+$/, "")}/repos/${repository}/issues`);
      url.search = `state=all&sort=updated&direction=asc&per_page=${PAGE_SIZE}`;
      if (time > 0) {
        url.searchParams.set("since", new Date(time).toISOString().replace(/\.\d+/, ""));
      }
      return url;
    },
    read: (url, signal) =>
      withTimeLimit(REQUEST_LIMIT_MS, signal, (limited) => request(url, limited)).catch((error) => {
        throw error instanceof Setback ? error : failed("GitHub cannot be reached", error);
      }),
    get waitMs() {
      return waitMs;
    },
  };
}
