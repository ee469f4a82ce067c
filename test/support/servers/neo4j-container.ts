import { Wait } from "testcontainers";
import { controlContainer, START_TIMEOUT_MS } from "./container-control.js";
import { freePort } from "./local-process.js";
import { LoopbackContainer } from "./loopback-container.js";
import { answers, loopbackConnection, type Neo4jConnection } from "./neo4j-connection.js";
import type { TestServer } from "./test-server.js";

const BOLT_PORT = 7687;

/** Runs Neo4j in a container, on a fixed port so that a restart keeps its address. */
export async function startNeo4jContainer(image: string): Promise<TestServer<Neo4jConnection>> {
  const port = await freePort();
  const connection = loopbackConnection(port);
  const started = await new LoopbackContainer(image, { container: BOLT_PORT, host: port })
    .withEnvironment({
      NEO4J_AUTH: `${connection.user}/${connection.password}`,
      NEO4J_dbms_usage__report_enabled: "false",
      NEO4J_db_tx__log_preallocate: "false",
      NEO4J_server_bolt_advertised__address: `127.0.0.1:${port}`,
      NEO4J_server_http_enabled: "false",
    })
    .withWaitStrategy(Wait.forLogMessage("Started."))
    .withStartupTimeout(START_TIMEOUT_MS)
    .start();
  return {
    connection,
    description: `${image}, in a container`,
    ...(await controlContainer(started, () => answers(connection))),
  };
}
