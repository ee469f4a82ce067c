import assert from "node:assert";
import { once } from "node:events";
import { createServer, type IncomingHttpHeaders } from "node:http";
import { text } from "node:stream/consumers";

export interface Delivery {
  readonly method: string | undefined;
  readonly path: string;
  readonly headers: IncomingHttpHeaders;
  readonly body: string;
}

/** A status, or undefined to leave the request unanswered. */
type Answer = (delivery: Delivery) => number | undefined;

/** A webhook's endpoint on loopback. Each path answers 200 until it is given another answer. */
export async function startReceiver() {
  const seen: (Delivery & { status: number | undefined })[] = [];
  const answers = new Map<string, Answer>();
  const server = createServer(async (request, response) => {
    const { method, url: path = "", headers } = request;
    const delivery = { method, path, headers, body: await text(request).catch(() => "") };
    const status = (answers.get(path) ?? (() => 200))(delivery);
    seen.push({ ...delivery, status });
    if (status !== undefined) {
      response.writeHead(status, status === 307 ? { location: "/elsewhere" } : {}).end();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const address = server.address();
  assert(typeof address === "object" && address !== null);
  const at = (path: string) => seen.filter((each) => each.path === path);
  return {
    answers,
    at,
    hook: (path: string, settings: object = {}) => ({
      type: "webhook",
      url: `http://127.0.0.1:${address.port}${path}`,
      ...settings,
    }),
    /** The bodies that a path has taken. */
    taken: (path: string) =>
      at(path)
        .filter(({ status }) => status === 200)
        .map(({ body }) => JSON.parse(body)),
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}

export type Receiver = Awaited<ReturnType<typeof startReceiver>>;
