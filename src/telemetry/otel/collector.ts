import { readFileSync } from "node:fs";
import { StartupError } from "../../errors/startup-error.js";
import type { ClientTls } from "../../spi/outbound.js";

type Environment = Readonly<Record<string, string | undefined>>;

const PROTOCOLS = ["grpc", "http/protobuf", "http/json"] as const;

/** Collectors take gRPC here, and HTTP on 4318. */
const GRPC_PORT = "4317";

/** Where spans go, and how. */
export interface Collector {
  readonly protocol: (typeof PROTOCOLS)[number];
  readonly tls: ClientTls;
}

/** One of the exporter's variables, of which the form for traces alone wins. */
function readVariable(
  env: Environment,
  ending: string,
): { name: string; value: string } | undefined {
  return [`OTEL_EXPORTER_OTLP_TRACES_${ending}`, `OTEL_EXPORTER_OTLP_${ending}`]
    .map((name) => ({ name, value: env[name]?.trim() ?? "" }))
    .find(({ value }) => value !== "");
}

function readPem(env: Environment, ending: string): Buffer | undefined {
  const variable = readVariable(env, ending);
  try {
    return variable && readFileSync(variable.value);
  } catch (cause) {
    throw new StartupError(`${variable?.name} names a file that cannot be read.`, { cause });
  }
}

function readProtocol(env: Environment): Collector["protocol"] | undefined {
  const variable = readVariable(env, "PROTOCOL");
  const protocol = PROTOCOLS.find((known) => known === variable?.value);
  if (variable !== undefined && protocol === undefined) {
    throw new StartupError(`${variable.name} must be one of ${PROTOCOLS.join(", ")}.`);
  }
  return protocol;
}

function chooseProtocol(env: Environment): Collector["protocol"] {
  const named = readProtocol(env);
  const endpoint = readVariable(env, "ENDPOINT");
  if (endpoint === undefined) {
    return named ?? "grpc";
  }
  const hasScheme = endpoint.value.includes("://");
  const address = hasScheme ? endpoint.value : `https://${endpoint.value}`;
  const url = URL.canParse(address) ? new URL(address) : undefined;
  const protocol = named ?? (url?.port === GRPC_PORT ? "grpc" : "http/protobuf");
  if (url === undefined || !/^https?:$/.test(url.protocol) || !(hasScheme || protocol === "grpc")) {
    throw new StartupError(`${endpoint.name} must be an http:// or https:// URL.`);
  }
  if (url.username !== "" || url.password !== "") {
    throw new StartupError(
      `${endpoint.name} must hold no credentials. Put them in OTEL_EXPORTER_OTLP_HEADERS.`,
    );
  }
  return protocol;
}

/**
 * Reads the OTEL_* variables, and gives undefined if they turn tracing off. Throws a `StartupError`
 * for those that the SDK would pass over, sending spans somewhere or some way that nobody meant.
 */
export function findCollector(env: Environment): Collector | undefined {
  const exporter = env.OTEL_TRACES_EXPORTER?.trim() || "otlp";
  if (exporter === "none" || env.OTEL_SDK_DISABLED?.trim().toLowerCase() === "true") {
    return undefined;
  }
  if (exporter !== "otlp") {
    throw new StartupError("OTEL_TRACES_EXPORTER must be otlp or none.");
  }
  return {
    protocol: chooseProtocol(env),
    tls: {
      ca: readPem(env, "CERTIFICATE"),
      cert: readPem(env, "CLIENT_CERTIFICATE"),
      key: readPem(env, "CLIENT_KEY"),
    },
  };
}
