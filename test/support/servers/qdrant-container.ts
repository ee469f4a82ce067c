import { Wait } from "testcontainers";
import { controlContainer } from "./container-control.js";
import { freePort } from "./local-process.js";
import { LoopbackContainer } from "./loopback-container.js";
import { isReady, loopbackConnection, type QdrantServer } from "./qdrant-connection.js";

/** The release that the client was generated from. */
const IMAGE = "qdrant/qdrant:v1.18.0";
const CONTAINER_PORT = 6333;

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

  return {
    connection,
    description: `${IMAGE} in a container`,
    ...(await controlContainer(started, () => isReady(connection.url))),
  };
}
