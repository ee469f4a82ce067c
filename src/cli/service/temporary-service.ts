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
  return { ...config, ...defaults, analytics, homeostasis: NO_LIMITS };
}

/** A source's messages would be acknowledged and lost here, and throwaway banks are nobody's news. */
function withoutFlows(config: Config): Config {
  const { sources, hooks, memory_export_sinks } = parseConfig({});
  // Facts would arrive while the questions are being asked, and cost tokens for nothing.
  const derivation = { ...config.derivation, extract: false };
  return { ...config, sources, hooks, memory_export_sinks, derivation };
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
    const config = withoutFlows(withoutGuards(loaded));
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
