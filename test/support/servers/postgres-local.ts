import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { chownSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { freePort, type LocalProcess, serversFolder, startProcess } from "./local-process.js";
import { isAnswering } from "./postgres-client.js";
import { ServerUnavailable, type StartOptions, type TestServer } from "./test-server.js";

/** PostgreSQL refuses to run as root. */
const NOBODY = { uid: 65_534, gid: 65_534 };

const SETTINGS = ["listen_addresses=127.0.0.1", "unix_socket_directories=", "max_connections=300"];

/** Starts the PostgreSQL that postgres-install.sh installed, with new data. */
export async function startLocalPostgres(
  options: StartOptions = {},
): Promise<TestServer<{ url: string }>> {
  const installed = join(serversFolder(), "postgres");
  const programs = join(installed, "bin");
  const packageList = join(installed, "installed");
  if (!existsSync(packageList)) {
    throw new ServerUnavailable(
      "Start Docker, set ASTROCYTE_TEST_POSTGRES_URL, or run test/support/servers/postgres-install.sh.",
    );
  }
  const user = process.getuid?.() === 0 ? NOBODY : undefined;
  const folder = mkdtempSync(join(tmpdir(), "astrocyte-postgres-"));
  const password = randomUUID();
  const port = await freePort();
  const url = `postgresql://postgres:${password}@127.0.0.1:${port}/postgres`;
  // Tests end the server and never the machine, so what the kernel holds is safe for them.
  const settings = [...SETTINGS, `fsync=${options.isDurable ?? false}`];
  let server: LocalProcess | undefined;

  async function initialize(): Promise<void> {
    writeFileSync(join(folder, "password"), password);
    if (user !== undefined) {
      chownSync(folder, user.uid, user.gid);
      chownSync(join(folder, "password"), user.uid, user.gid);
    }
    const access = ["--username=postgres", "--pwfile=password", "--auth=scram-sha-256"];
    const args = ["--pgdata=data", "--encoding=UTF8", "--locale=C", "--no-sync", ...access];
    await promisify(execFile)(join(programs, "initdb"), args, { cwd: folder, ...user });
  }

  async function start(): Promise<void> {
    server = await startProcess({
      command: join(programs, "postgres"),
      args: ["-D", "data", "-p", String(port), ...settings.flatMap((setting) => ["-c", setting])],
      cwd: folder,
      ...user,
      isReady: () => isAnswering(url),
    });
  }

  async function stop(): Promise<void> {
    // As abrupt as SIGKILL, recovery included, but it takes the server's children with it.
    await server?.kill("SIGQUIT");
  }

  async function close(): Promise<void> {
    await stop();
    rmSync(folder, { recursive: true, force: true });
  }

  try {
    await initialize();
    await start();
  } catch (error) {
    await close();
    throw error;
  }
  const description = `${readFileSync(packageList, "utf8").trim()}, from conda-forge`;
  return { connection: { url }, description, control: { stop, start }, close };
}
