import { randomUUID } from "node:crypto";
import { setTimeout as delay } from "node:timers/promises";
import { getContainerRuntimeClient, Wait } from "testcontainers";
import { freePort } from "./local-process.js";
import { LoopbackContainer } from "./loopback-container.js";
import { isAnswering } from "./postgres-client.js";
import type { StartOptions, TestServer } from "./test-server.js";

const IMAGE = "pgvector/pgvector:pg16";
const CONTAINER_PORT = 5432;
const POLL_INTERVAL_MS = 100;
/** Only stops a hang. */
const START_TIMEOUT_MS = 110_000;

async function waitUntilAnswering(url: string): Promise<void> {
  const signal = AbortSignal.timeout(START_TIMEOUT_MS);
  while (!(await isAnswering(url))) {
    await delay(POLL_INTERVAL_MS, undefined, { signal });
  }
}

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
  await waitUntilAnswering(url);
  const container = (await getContainerRuntimeClient()).container.getById(started.getId());

  return {
    connection: { url },
    description: `${IMAGE} in a container`,
    control: {
      async stop() {
        await container.kill();
        await container.wait();
      },
      async start() {
        await container.start();
        await waitUntilAnswering(url);
      },
    },
    async close() {
      await started.stop();
    },
  };
}
