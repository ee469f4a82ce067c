import { once } from "node:events";
import { connect, createServer, type Socket } from "node:net";
import { freePort } from "./local-process.js";

/** Stands between a client and a test server, to fail as a network or a frozen server does. */
export interface Relay {
  readonly url: string;
  /** While true, connections stay open and nothing passes. */
  isFrozen: boolean;
  /** Delivers the next COMMIT, and cuts the connection in place of its answer. */
  losesCommitAnswer: boolean;
  close(): void;
}

export async function startRelay(databaseUrl: string): Promise<Relay> {
  const target = new URL(databaseUrl);
  const url = new URL(databaseUrl);
  url.host = `127.0.0.1:${await freePort()}`;
  const sockets = new Set<Socket>();

  const server = createServer((client) => {
    const upstream = connect(Number(target.port || 5432), target.hostname);
    const cut = () => {
      client.destroy();
      upstream.destroy();
    };
    let isDoomed = false;
    client.on("data", (bytes) => {
      if (relay.losesCommitAnswer && bytes.includes("commit\0")) {
        relay.losesCommitAnswer = false;
        isDoomed = true;
      }
      if (!relay.isFrozen) {
        upstream.write(bytes);
      }
    });
    upstream.on("data", (bytes) => (isDoomed ? cut() : client.write(bytes)));
    for (const socket of [client, upstream]) {
      sockets.add(socket.setNoDelay().on("error", cut).on("close", cut));
    }
  });
  const relay: Relay = {
    url: url.href,
    isFrozen: false,
    losesCommitAnswer: false,
    close() {
      server.close();
      for (const socket of sockets) {
        socket.destroy();
      }
    },
  };
  await once(server.listen(Number(url.port), "127.0.0.1"), "listening");
  return relay;
}
