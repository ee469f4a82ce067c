import { existsSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { hasDocker } from "./docker.js";
import { freePort, type LocalProcess, serversFolder, startProcess } from "./local-process.js";
import { isReady, loopbackConnection, type QdrantServer } from "./qdrant-connection.js";
import { ServerUnavailable, type StartOptions } from "./test-server.js";

const ENGINE_VERSION = "0.9.0";
// The benchmark runs this file from dist/, where the stand-in is not.
const ROOT = dirname(createRequire(import.meta.url).resolve("#package"));
const STAND_IN = join(ROOT, "test/support/servers/qdrant-stand-in/server.py");

async function startStandIn(): Promise<QdrantServer> {
  const installation = join(serversFolder(), `qdrant-${ENGINE_VERSION}`);
  if (!existsSync(join(installation, "installed"))) {
    throw new ServerUnavailable(
      "Run test/support/servers/qdrant-install.sh, start Docker or set ASTROCYTE_TEST_QDRANT_URL.",
    );
  }
  const port = await freePort();
  const connection = loopbackConnection(port);
  const folder = await mkdtemp(join(tmpdir(), "astrocyte-qdrant-"));
  let running: LocalProcess | undefined;

  async function start(): Promise<void> {
    running ??= await startProcess({
      command: join(installation, "bin", "python"),
      args: ["-B", STAND_IN, String(port), folder, connection.api_key],
      isReady: () => isReady(connection.url),
    });
  }

  async function stop(): Promise<void> {
    await running?.kill();
    running = undefined;
  }

  await start();
  return {
    connection,
    description: `a STAND-IN, not a Qdrant server: the tests' own HTTP layer over qdrant-edge-py ${ENGINE_VERSION}`,
    dataFolder: folder,
    control: { start, stop },
    async close() {
      await stop();
      await rm(folder, { recursive: true, force: true });
    },
  };
}

/** Starts Qdrant, or failing that a stand-in. One that it starts has a key and strict mode. */
export async function startQdrant(options: StartOptions = {}): Promise<QdrantServer> {
  const url = process.env.ASTROCYTE_TEST_QDRANT_URL;
  if (url && !options.needsControl) {
    const key = process.env.ASTROCYTE_TEST_QDRANT_API_KEY;
    return {
      connection: key ? { url, api_key: key } : { url },
      description: "the server at ASTROCYTE_TEST_QDRANT_URL",
      close: async () => {},
    };
  }
  if (await hasDocker()) {
    const { startQdrantContainer } = await import("./qdrant-container.js");
    return startQdrantContainer();
  }
  return startStandIn();
}
