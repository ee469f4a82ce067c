import { existsSync } from "node:fs";
import { appendFile, cp, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { hasDocker } from "./docker.js";
import { freePort, serversFolder, startProcess } from "./local-process.js";
import { answers, loopbackConnection, type Neo4jConnection } from "./neo4j-connection.js";
import { ServerUnavailable, type StartOptions, type TestServer } from "./test-server.js";

/** The same as in neo4j-install.sh. */
const VERSION = "5.26.30";

function fromEnvironment(uri: string): TestServer<Neo4jConnection> {
  const password = process.env.ASTROCYTE_TEST_NEO4J_PASSWORD;
  if (!password) {
    throw new Error("ASTROCYTE_TEST_NEO4J_URI needs ASTROCYTE_TEST_NEO4J_PASSWORD.");
  }
  return {
    connection: { uri, user: process.env.ASTROCYTE_TEST_NEO4J_USER || "neo4j", password },
    description: "the server at ASTROCYTE_TEST_NEO4J_URI",
    close: async () => {},
  };
}

async function startInstalled(installation: string): Promise<TestServer<Neo4jConnection>> {
  const port = await freePort();
  const connection = loopbackConnection(port);
  const home = await mkdtemp(join(tmpdir(), "astrocyte-neo4j-"));
  const removeHome = () => rm(home, { recursive: true, force: true });
  const launch = () =>
    startProcess({
      command: "java",
      args: [
        "@java.args",
        "-XX:SharedArchiveFile=classes.jsa",
        "org.neo4j.server.CommunityEntryPoint",
        `--home-dir=${home}`,
        `--config-dir=${join(home, "conf")}`,
      ],
      cwd: installation,
      isReady: () => answers(connection),
    });

  try {
    await cp(join(installation, "home"), home, { recursive: true });
    await appendFile(
      join(home, "conf", "neo4j.conf"),
      `server.bolt.listen_address=:${port}\nserver.bolt.advertised_address=:${port}\n`,
    );
    let server = await launch();
    return {
      connection,
      description: `Neo4j ${VERSION} Community, from Maven`,
      control: {
        stop: () => server.kill(),
        async start() {
          server = await launch();
        },
      },
      async close() {
        await server.kill();
        await removeHome();
      },
    };
  } catch (error) {
    await removeHome();
    throw error;
  }
}

/** Gives a real Neo4j: the one that the environment names, a container, or the installed one. */
export async function startNeo4j(options: StartOptions = {}): Promise<TestServer<Neo4jConnection>> {
  const uri = process.env.ASTROCYTE_TEST_NEO4J_URI;
  if (uri && !options.needsControl) {
    return fromEnvironment(uri);
  }
  if (await hasDocker()) {
    const { startNeo4jContainer } = await import("./neo4j-container.js");
    return startNeo4jContainer(`neo4j:${VERSION}-community`);
  }
  const installation = join(serversFolder(), `neo4j-${VERSION}`);
  if (existsSync(installation)) {
    return startInstalled(installation);
  }
  throw new ServerUnavailable(
    "Run test/support/servers/neo4j-install.sh, start Docker, or set ASTROCYTE_TEST_NEO4J_URI.",
  );
}
