import { StartupError } from "../errors/startup-error.js";
import { printableLine } from "../text/printable.js";
import { nearestName } from "./nearest-name.js";
import { configSchema } from "./schema.js";
import { keysOf, type Shape, shapeAt, shapeOf } from "./shape.js";
import type { Environment } from "./substitute.js";

/** One value that takes the place of the file's. */
export interface Override {
  /** The variable or flag that gave it. */
  readonly source: string;
  readonly path: readonly string[];
  readonly value: unknown;
}

/** What the ASTROCYTE_* variables say. */
export interface EnvironmentSettings {
  /** In the order in which to apply them. */
  readonly overrides: Override[];
  readonly warnings: string[];
}

const PREFIX = "ASTROCYTE_";

/** The variables that are not spelt as their key is. */
export const SHORT_NAMES: Record<string, readonly string[]> = {
  ASTROCYTE_HOST: ["deployment", "host"],
  ASTROCYTE_PORT: ["deployment", "port"],
  ASTROCYTE_RATE_LIMIT_PER_SECOND: ["deployment", "rate_limit_per_second"],
  ASTROCYTE_LOG_LEVEL: ["observability", "log_level"],
  ASTROCYTE_LOG_FORMAT: ["observability", "log_format"],
  ASTROCYTE_OTEL_ENABLED: ["observability", "otel_enabled"],
  ASTROCYTE_MODEL_DIR: ["embedding_provider_config", "model_dir"],
  ASTROCYTE_JWT_SECRET: ["auth", "jwt", "secret"],
  ASTROCYTE_JWT_ISSUER: ["auth", "jwt", "issuer"],
  ASTROCYTE_JWT_AUDIENCE: ["auth", "jwt", "audience"],
  ASTROCYTE_OIDC_JWKS_URL: ["auth", "oidc", "jwks_url"],
  ASTROCYTE_OIDC_ISSUER: ["auth", "oidc", "issuer"],
  ASTROCYTE_OIDC_AUDIENCE: ["auth", "oidc", "audience"],
  ASTROCYTE_OIDC_ACTOR_TYPE: ["auth", "oidc", "actor_type"],
  ASTROCYTE_AUTH_MODE: ["auth", "mode"],
  ASTROCYTE_ADMIN_TOKEN: ["auth", "admin_token"],
};

const READ_ELSEWHERE =
  /^ASTROCYTE_((CONFIG_PATH|URL|CA|CERT|KEY|TOKEN|API_KEY|ON_BEHALF_OF)$|TEST_)/;

/** Whoever sets one of these believes that it guards the server, so a misspelt one is an error. */
const GUARD_NAME = /^ASTROCYTE_(AUTH|JWT|OIDC|ADMIN_?TOKEN|API_?KEY)/;

/** Kubernetes sets these in every pod, for each Service whose name starts with `astrocyte`. */
const SERVICE_LINK_NAME = /_SERVICE_(HOST$|PORT)|^ASTROCYTE_(SERVICE|PORT)_|_PORT_\d+_[A-Z]+/;
const SERVICE_LINK_VALUE = /^(tcp|udp|sctp):\/\//;

const JSON_WORDS = ["json", "1", "true", "yes"];
const TEXT_WORDS = ["text", "0", "false", "no"];

function isServiceLink(name: string, value: string): boolean {
  const isLinkToPort = name.endsWith("_PORT") && SERVICE_LINK_VALUE.test(value);
  return isLinkToPort || (!name.includes("__") && SERVICE_LINK_NAME.test(name));
}

function longNames(shape: Shape | undefined, prefix: string): string[] {
  return keysOf(shape).flatMap((key) => {
    const name = `${prefix}${key.toUpperCase()}`;
    return [name, ...longNames(shapeAt(shape, [key]), `${name}__`)];
  });
}

function warnOfUnknown(name: string, shape: Shape): string {
  const known = [...Object.keys(SHORT_NAMES), "ASTROCYTE_CONFIG_PATH", ...longNames(shape, PREFIX)];
  const endings = known.map((knownName) => knownName.slice(PREFIX.length));
  const nearest = nearestName(name.slice(PREFIX.length), endings);
  const advice = nearest === undefined ? "" : ` Did you mean ${PREFIX}${nearest}?`;
  if (GUARD_NAME.test(name)) {
    throw new StartupError(
      `${printableLine(name)} is not a known setting, and guards nothing.${advice}`,
    );
  }
  return `${printableLine(name)} is not a known setting and is ignored.${advice}`;
}

function readLogFormat(value: string, warnings: string[]): string {
  const word = value.trim().toLowerCase();
  if (!JSON_WORDS.includes(word) && !TEXT_WORDS.includes(word)) {
    warnings.push("ASTROCYTE_LOG_FORMAT is neither json nor text, so the log is text.");
  }
  return JSON_WORDS.includes(word) ? "json" : "text";
}

/** Reads the ASTROCYTE_* variables. Those in `usedByFile` draw no warning. An empty one is unset. */
export function readEnvironment(
  env: Environment,
  usedByFile: ReadonlySet<string>,
): EnvironmentSettings {
  const shape = shapeOf(configSchema);
  const long: Override[] = [];
  const short: Override[] = [];
  const warnings: string[] = [];
  // Sorting puts a whole section before the single keys that refine it.
  for (const name of Object.keys(env).sort()) {
    const text = env[name];
    if (!name.startsWith(PREFIX) || !text || isServiceLink(name, text)) {
      continue;
    }
    const path = SHORT_NAMES[name] ?? name.slice(PREFIX.length).toLowerCase().split("__");
    if (shapeAt(shape, path) !== undefined) {
      const value = name === "ASTROCYTE_LOG_FORMAT" ? readLogFormat(text, warnings) : text;
      (name in SHORT_NAMES ? short : long).push({ source: name, path, value });
    } else if (!READ_ELSEWHERE.test(name) && !usedByFile.has(name)) {
      warnings.push(warnOfUnknown(name, shape));
    }
  }
  return { overrides: [...long, ...short], warnings };
}
