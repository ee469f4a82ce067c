import { setTimeout as delay } from "node:timers/promises";
import { getContainerRuntimeClient, Wait } from "testcontainers";
import { freePort } from "./local-process.js";
import { LoopbackContainer } from "./loopback-container.js";
import { isReady, loopbackConnection, type QdrantServer } from "./qdrant-connection.js";

/** The release that the client was generated from. */
const IMAGE = "qdrant/qdrant:v1.18.0";
const CONTAINER_PORT = 6333;
const POLL_INTERVAL_MS = 100;
/** Only stops a hang. */
const START_TIMEOUT_MS = 110_000;

/** Starts Qdrant in a container, on a port that stays the same across restarts. */
export async function startQdrantContainer(): Promise<QdrantServer> {
  const port = await freePort();
  const connection = loopbackConnection(port);
  const started = await new LoopbackContainer(IMAGE, { container: CONTAINER_PORT, host: port })
    .withEnvironment({
      QDRANT__TELEMETRY_DISABLED: "true",
      QDRANT__SERVICE__API_KEY: connection.api_key,
      QDRANT__STORAGE__COLLECTION__STRICT_MODE__ENABLED: "true",
      QDRANT__STORAGE__COLLECTION__STRICT_MODE__UNINDEXED_FILTERING_RETRIEVE: "false",
      QDRANT__STORAGE__COLLECTION__STRICT_MODE__UNINDEXED_FILTERING_UPDATE: "false",
    })
    .withWaitStrategy(Wait.forHttp("/readyz", CONTAINER_PORT))
    .start();
  const container = (await getContainerRuntimeClient()).container.getById(started.getId());

  return {
    connection,
    description: `${IMAGE} in a container`,
    control: {
      async stop() {
        await container.kill();
        await container.wait();
      },
      async start() {
        await container.start();
        const signal = AbortSignal.timeout(START_TIMEOUT_MS);
        while (!(await isReady(connection.url))) {
          await delay(POLL_INTERVAL_MS, undefined, { signal });
        }
      },
    },
    async close() {
      await started.stop();
    },
  };
}
