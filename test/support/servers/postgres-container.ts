import { randomUUID } from "node:crypto";
import { Wait } from "testcontainers";
import { controlContainer, waitUntil } from "./container-control.js";
import { freePort } from "./local-process.js";
import { LoopbackContainer } from "./loopback-container.js";
import { isAnswering } from "./postgres-client.js";
import type { StartOptions, TestServer } from "./test-server.js";

const IMAGE = "pgvector/pgvector:pg16";
const CONTAINER_PORT = 5432;

/** Starts PostgreSQL in a container, on a port that stays the same across restarts. */
export async function startPostgresContainer(
  options: StartOptions = {},
): Promise<TestServer<{ url: string }>> {
  const password = randomUUID();
  const port = await freePort();
  const url = `postgresql://postgres:${password}@127.0.0.1:${port}/postgres`;
  const started = await new LoopbackContainer(IMAGE, { container: CONTAINER_PORT, host: port })
    .withEnvironment({ POSTGRES_PASSWORD: password })
    .withCommand([
      "postgres",
      "-c",
      "max_connections=300",
      "-c",
      `fsync=${options.isDurable ?? false}`,
    ])
    // The image starts the server once to set it up, and then again.
    .withWaitStrategy(Wait.forLogMessage("ready to accept connections", 2))
    .start();
  await waitUntil(() => isAnswering(url));

  return {
    connection: { url },
    description: `${IMAGE} in a container`,
    ...(await controlContainer(started, () => isAnswering(url))),
  };
}
