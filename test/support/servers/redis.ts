import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Redis } from "ioredis";
import { freePort, serversFolder, startProcess } from "./local-process.js";

const folder = join(serversFolder(), "redis");
const installed = join(folder, "redis-server");
const command = existsSync(installed) ? installed : "redis-server";
const env = { LD_LIBRARY_PATH: folder };

/** With characters that a URL must escape. */
export const REDIS_PASSWORD = "open/se@same";

/** For `skipIf`. Where nothing may be skipped it is false, so that the tests fail. */
export const lacksRedis =
  !process.env.ASTROCYTE_TEST_REQUIRE_SERVERS &&
  spawnSync(command, ["--version"], { env: { ...process.env, ...env } }).status !== 0;

/** Starts a real Redis on loopback, from `.ci/install-servers` or else from PATH. */
export async function startRedis(moreArgs: string[] = []) {
  const port = await freePort();
  const cwd = mkdtempSync(join(tmpdir(), "astrocyte-redis-"));
  const args = ["--bind", "127.0.0.1", "--port", `${port}`, "--requirepass", REDIS_PASSWORD];
  const isReady = (output: string) => output.includes("Ready to accept connections");
  const start = () => startProcess({ command, args: [...args, ...moreArgs], env, cwd, isReady });
  let server = await start();
  const client = new Redis({ host: "127.0.0.1", port, password: REDIS_PASSWORD, protocol: 2 });
  // It reconnects by itself after an outage that a test has made.
  client.on("error", () => {});
  return {
    url: `redis://:${encodeURIComponent(REDIS_PASSWORD)}@127.0.0.1:${port}`,
    client,
    /** How many entries the default group has been given, and has not acknowledged. */
    countPending: async (topic: string) => (await client.xpending(topic, "astrocyte"))[0],
    /** Runs `work` while the server is down. It comes back with no data. */
    async whileDown(work: () => Promise<void>) {
      await server.kill();
      await work();
      server = await start();
    },
    async close() {
      client.disconnect();
      await server.kill();
      rmSync(cwd, { recursive: true });
    },
  };
}

export type TestRedis = Awaited<ReturnType<typeof startRedis>>;
