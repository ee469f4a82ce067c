import { existsSync } from "node:fs";
import { type Override, readEnvironment } from "./environment.js";
import { type KeyPath, withSetting } from "./key-path.js";
import { readYaml } from "./read-yaml.js";
import { type Config, configSchema, parseConfig } from "./schema.js";
import { gatewayAuthKeys } from "./sections/gateway-auth.js";
import { API_KEY_PREFIX } from "./sections/tokens.js";
import { coerceMapping, shapeOf } from "./shape.js";
import { type Environment, type Substituted, substitute } from "./substitute.js";

const DEFAULT_FILE = "astrocyte.yaml";

/** The settings that the command line can give. */
export interface Flags {
  readonly host?: string | undefined;
  readonly port?: number | undefined;
  readonly dataDir?: string | undefined;
  readonly allowUnauthenticated?: boolean | undefined;
}

export interface LoadConfigOptions {
  /** By default ASTROCYTE_CONFIG_PATH, or else ./astrocyte.yaml where that exists. */
  readonly file?: string | undefined;
  readonly env: Environment;
  readonly overrides?: Flags;
}

export interface LoadedConfig {
  readonly config: Config;
  /** For the log, which cannot be set up until the configuration is known. */
  readonly warnings: string[];
}

function findFile({ file, env }: LoadConfigOptions): string | undefined {
  const named = file ?? (env.ASTROCYTE_CONFIG_PATH || undefined);
  return named ?? (existsSync(DEFAULT_FILE) ? DEFAULT_FILE : undefined);
}

function readFile(file: string | undefined, env: Environment): Substituted {
  if (file === undefined) {
    return { settings: {}, usedNames: new Set() };
  }
  return substitute(readYaml(file), env, file);
}

function readFlags(flags: Flags = {}): Override[] {
  return [
    { source: "--host", path: ["deployment", "host"], value: flags.host },
    { source: "--port", path: ["deployment", "port"], value: flags.port },
    { source: "--data-dir", path: ["data_dir"], value: flags.dataDir },
    {
      source: "--allow-unauthenticated",
      path: ["deployment", "allow_unauthenticated"],
      value: flags.allowUnauthenticated,
    },
  ].filter(({ value }) => value !== undefined);
}

/**
 * ASTROCYTE_API_KEY is also the credential of the commands that call a server. So it is the server's
 * own key only in the mode `api_key`, and never if it is an issued key, which must stay revocable.
 */
function readSharedKey({ auth }: Record<string, unknown>, env: Environment): Override | undefined {
  const value = env.ASTROCYTE_API_KEY;
  const mode = typeof auth === "object" && auth !== null && "mode" in auth ? auth.mode : undefined;
  const isShared = gatewayAuthKeys.mode.safeParse(mode).data === "api_key";
  return isShared && value && !value.startsWith(API_KEY_PREFIX)
    ? { source: "ASTROCYTE_API_KEY", path: ["auth", "shared_key"], value }
    : undefined;
}

function covers(override: Override, path: KeyPath): boolean {
  return override.path.every((key, index) => key === path[index]);
}

/**
 * Reads the configuration from flags, the environment, the file and the defaults, in that order of
 * precedence. Throws a `StartupError` that names each key at fault and where it was set.
 */
export function loadConfig(options: LoadConfigOptions): LoadedConfig {
  const file = findFile(options);
  const fromFile = readFile(file, options.env);
  const { overrides, warnings } = readEnvironment(options.env, fromFile.usedNames);
  const applied: Override[] = [];
  const shape = shapeOf(configSchema);
  // A section given as JSON text must be a mapping before one of its keys can be overridden.
  let settings = coerceMapping(fromFile.settings, shape);
  for (const override of [...overrides, ...readFlags(options.overrides)]) {
    // An image may set this for its built-in model, and must still run with another embedder.
    const isLocal = (settings.embedding_provider ?? "local") === "local";
    if (override.source === "ASTROCYTE_MODEL_DIR" && !isLocal) {
      warnings.push("ASTROCYTE_MODEL_DIR is ignored, because embedding_provider is not local.");
      continue;
    }
    settings = coerceMapping(withSetting(settings, override.path, override.value), shape);
    applied.push(override);
  }
  const sharedKey = readSharedKey(settings, options.env);
  if (sharedKey !== undefined) {
    settings = coerceMapping(withSetting(settings, sharedKey.path, sharedKey.value), shape);
    applied.push(sharedKey);
  }
  const sourceOf = (path: KeyPath): string | undefined => {
    const isInFile = Object.hasOwn(fromFile.settings, path[0] ?? "");
    const source = applied.findLast((override) => covers(override, path))?.source;
    return source ?? (isInFile ? file : undefined);
  };
  return { config: parseConfig(settings, sourceOf), warnings };
}
