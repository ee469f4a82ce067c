import { once } from "node:events";
import { request as plainRequest } from "node:http";
import { type RequestOptions, request as secureRequest } from "node:https";
import { text } from "node:stream/consumers";
import { expect } from "vitest";

/** The CA that a caller trusts, and its own certificate if it has one, in PEM. */
export interface Identity {
  readonly ca: string;
  readonly cert?: string;
  readonly key?: string;
}

export interface Reply {
  readonly status: number | undefined;
  readonly body: unknown;
}

const MEMORY = { bank_id: "people", content: "Ada moved to Ghent in May." };

/** A GET, or with a body a POST of JSON, on a connection of its own. */
export async function send(url: string, options: RequestOptions, body?: object): Promise<Reply> {
  const request = (url.startsWith("https:") ? secureRequest : plainRequest)(url, {
    ...options,
    agent: false,
    method: body === undefined ? "GET" : "POST",
    headers: { "content-type": "application/json", ...options.headers },
  });
  const [response] = await once(request.end(body && JSON.stringify(body)), "response");
  return { status: response.statusCode, body: JSON.parse(await text(response)) };
}

export function retain(url: string, options: RequestOptions): Promise<Reply> {
  return send(`${url}/astrocyte.v1.MemoryService/Retain`, options, MEMORY);
}

async function recall(url: string, options: RequestOptions): Promise<Reply> {
  const query = { bank_id: MEMORY.bank_id, query: "Where does Ada live?" };
  return send(`${url}/astrocyte.v1.MemoryService/Recall`, options, query);
}

/** Retains through one address, and recalls through another until no index is degraded. */
export async function expectToRemember(
  [writer, reader = writer]: readonly [string, string?],
  options: RequestOptions,
): Promise<void> {
  expect(await retain(writer, options)).toMatchObject({ status: 200 });
  const remembered = { context: expect.stringContaining(MEMORY.content), degraded: [] };
  await expect
    .poll(async () => ({ degraded: [], ...Object((await recall(reader, options)).body) }), {
      timeout: 90_000,
      interval: 250,
    })
    .toMatchObject(remembered);
}

export async function expectRefusal(
  url: string,
  options: RequestOptions,
  code: "unauthenticated" | "permission_denied",
): Promise<void> {
  expect((await retain(url, options)).body).toMatchObject({ code });
}
