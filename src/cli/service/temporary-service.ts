import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadConfig } from "../../config/load-config.js";
import { type Config, parseConfig } from "../../config/schema.js";
import { NO_LIMITS } from "../../config/sections/policy.js";
import { CommandError } from "../command-error.js";
import { launch, withQuietLog } from "./launch.js";
import { awaitStart, closeInTime } from "./lifetime.js";

export interface TemporaryServiceOptions {
  readonly configFile: string | undefined;
  readonly stop: AbortSignal;
}

/** The same providers and retrieval, on a free loopback port, with nothing to refuse a call. */
function withoutGuards(config: Config): Config {
  const { shutdown_grace_seconds } = config.deployment;
  const { deployment, tls, auth, access_control, access_grants, banks } = parseConfig({
    deployment: { port: 0, shutdown_grace_seconds },
  });
  const defaults = { deployment, tls, auth, access_control, access_grants, banks };
  const analytics = { ...config.analytics, enabled: false };
  // What a source delivered here would be acknowledged, and then thrown away.
  return { ...config, ...defaults, sources: {}, analytics, homeostasis: NO_LIMITS };
}

/** Runs `work` against a service on loopback, whose data folder is removed afterwards. */
export async function withTemporaryService<Result>(
  { configFile, stop }: TemporaryServiceOptions,
  work: (url: string) => Promise<Result>,
): Promise<Result> {
  const dataDir = await mkdtemp(join(tmpdir(), "astrocyte-"));
  try {
    const overrides = { host: "127.0.0.1", port: 0, dataDir };
    const { config: loaded, warnings } = loadConfig({
      file: configFile,
      env: process.env,
      overrides,
    });
    const config = withoutGuards(loaded);
    const service = await awaitStart(launch(withQuietLog(config), warnings).started, stop);
    if (service === undefined) {
      throw new CommandError("interrupted");
    }
    try {
      return await work(service.url);
    } finally {
      await closeInTime(service, config);
    }
  } finally {
    await rm(dataDir, { recursive: true, force: true });
  }
}
