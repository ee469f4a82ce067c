import { describeError } from "../errors/describe-error.js";
import type { Logger } from "../telemetry/logger.js";
import { readAuthorities } from "./authorities.js";
import { type HostMatcher, matchAnyHost, parseHostEntry } from "./host-list.js";
import { type ProxyAddress, parseProxyUrl } from "./proxy-address.js";

export type Environment = Readonly<Record<string, string | undefined>>;

/**
 * What the standard variables say. They are often set for other programs, so a bad one does not
 * stop the start: its function throws, which fails the requests that depend on it.
 */
export interface AmbientSettings {
  proxyFor(url: URL): ProxyAddress | undefined;
  readonly isDirect: HostMatcher;
  /** Those of `SSL_CERT_FILE`. */
  authorities(): readonly string[];
  /** Those of `NODE_EXTRA_CA_CERTS`, which Node leaves out once it is given a list. */
  nodeAuthorities(): readonly string[];
}

/** Lower case comes first, as in curl. A blank variable is not set. */
function findVariable(env: Environment, name: string): { name: string; value: string } | undefined {
  return [name.toLowerCase(), name]
    .map((spelling) => ({ name: spelling, value: env[spelling]?.trim() ?? "" }))
    .find(({ value }) => value !== "");
}

function readProxy(env: Environment, name: string): ProxyAddress | undefined {
  const found = findVariable(env, name);
  if (found === undefined) {
    return undefined;
  }
  const hasScheme = found.value.includes("://");
  return parseProxyUrl(hasScheme ? found.value : `http://${found.value}`, found.name);
}

function readNoProxy(env: Environment, logger: Logger): HostMatcher {
  const entries = findVariable(env, "NO_PROXY")?.value.match(/[^,\s]+/g) ?? [];
  const position = entries.findIndex((entry) => parseHostEntry(entry) === undefined) + 1;
  if (position > 0) {
    logger.warn({ position }, "An entry of NO_PROXY is not a host or a range, and matches nothing");
  }
  return matchAnyHost(entries);
}

function readNodeAuthorities(env: Environment): string[] {
  try {
    return readAuthorities(env.NODE_EXTRA_CA_CERTS ?? "", "NODE_EXTRA_CA_CERTS");
  } catch {
    // It is not set, or Node has warned of it and gone on without it.
    return [];
  }
}

/** Reads when first asked, and keeps the outcome. A failure is logged once. */
function remember<Value>(read: () => Value, logger: Logger): () => Value {
  let outcome: { value: Value } | { error: unknown } | undefined;
  return () => {
    try {
      outcome ??= { value: read() };
    } catch (error) {
      outcome = { error };
      logger.warn({ cause: describeError(error) }, "A variable stops outbound requests");
    }
    if ("error" in outcome) {
      throw outcome.error;
    }
    return outcome.value;
  };
}

export function readEnvironment(env: Environment, logger: Logger): AmbientSettings {
  const plainProxy = remember(() => readProxy(env, "HTTP_PROXY"), logger);
  const secureProxy = remember(() => readProxy(env, "HTTPS_PROXY"), logger);
  const noProxy = remember(() => readNoProxy(env, logger), logger);
  const bundle = env.SSL_CERT_FILE;
  return {
    proxyFor: (url) => (url.protocol === "https:" ? secureProxy() : plainProxy()),
    isDirect: (url) => noProxy()(url),
    authorities: remember(() => (bundle ? readAuthorities(bundle, "SSL_CERT_FILE") : []), logger),
    nodeAuthorities: remember(() => readNodeAuthorities(env), logger),
  };
}
