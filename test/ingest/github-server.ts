import { once } from "node:events";
import { createServer, type IncomingHttpHeaders } from "node:http";
import { freePort } from "../support/servers/local-process.js";

export const START = Date.parse("2024-05-01T00:00:00Z");

/** An issue that was last updated `second` seconds after `START`. */
export function issue(number: number, second: number, fields: object = {}) {
  return {
    id: 1000 + number,
    number,
    title: `Title ${number}`,
    body: `Body ${number}`,
    html_url: `https://github.example/acme/app/issues/${number}`,
    updated_at: new Date(START + second * 1000).toISOString().replace(".000", ""),
    user: { login: "ada" },
    ...fields,
  };
}

interface Reply {
  status?: number;
  headers?: Record<string, string>;
  body?: unknown;
}

interface Repository {
  issues: ReturnType<typeof issue>[];
  requests: { url: URL; headers: IncomingHttpHeaders }[];
  /** Runs before each reply, and may replace its parts. */
  intercept: (count: number) => Reply | undefined | Promise<undefined>;
  pageSize: number;
  isSinceInclusive: boolean;
}

/** Filters, sorts and pages by offset, as GitHub's list of a repository's issues does. */
function list({ issues, pageSize, isSinceInclusive }: Repository, url: URL) {
  const query = url.searchParams;
  const since = Date.parse(query.get("since") ?? "1970") + (isSinceInclusive ? 0 : 1);
  const sign = query.get("sort") === "updated" && query.get("direction") === "asc" ? 1 : -1;
  const found = issues
    .filter(({ updated_at }) => Date.parse(updated_at) >= since)
    .sort((left, right) => sign * left.updated_at.localeCompare(right.updated_at));
  const page = Number(query.get("page") ?? 1);
  const next = new URL(url);
  next.searchParams.set("page", String(page + 1));
  const link = found.length > page * pageSize ? `<${next}>; rel="next"` : "";
  return { link, body: found.slice((page - 1) * pageSize, page * pageSize) };
}

/** A stand-in for GitHub's API on loopback, which has any repository `acme/NAME`. */
export async function startGitHub(now: () => number = Date.now) {
  const repositories = new Map<string, Repository>();
  const port = await freePort();
  const base = `http://127.0.0.1:${port}`;

  function repository(name: string) {
    const defaults = { pageSize: 3, isSinceInclusive: true, intercept: () => undefined };
    const found: Repository = repositories.get(name) ?? { issues: [], requests: [], ...defaults };
    repositories.set(name, found);
    return found;
  }

  const server = createServer(async (request, response) => {
    const url = new URL(request.url ?? "", base);
    const target = repository(url.pathname.split("/")[3] ?? "");
    const count = target.requests.push({ url, headers: request.headers });
    const reply = await target.intercept(count);
    const { link, body } = list(target, url);
    const date = new Date(now()).toUTCString();
    response.writeHead(reply?.status ?? 200, { date, link, ...reply?.headers });
    response.end(JSON.stringify(reply?.body ?? body));
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  return {
    url: base,
    repository,
    source: (name: string) => ({
      type: "poll",
      url: base,
      path: `acme/${name}`,
      target_bank: name,
    }),
    close: () => server.close().closeAllConnections(),
  };
}

export type TestGitHub = Awaited<ReturnType<typeof startGitHub>>;
