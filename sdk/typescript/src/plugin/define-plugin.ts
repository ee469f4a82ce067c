import { create, type DescService } from "@bufbuild/protobuf";
import { Code, ConnectError, type ConnectRouter, type Interceptor } from "@connectrpc/connect";
import {
  DescribeResponseSchema,
  ProviderPlugin,
} from "../gen/astrocyte/plugin/v1/provider_plugin_pb.js";
import { checkKeys } from "../options.js";
import { addHealth } from "./health.js";
import { type Description, type Kind, OPTIONAL_CALLS, type Provider, SERVICES } from "./kinds.js";

/** The one version of the plugin protocol that this package speaks. */
const PROTOCOL_VERSION = 1;

/** The host never splits one item, so a request can be larger than the limit that was declared. */
const MIN_READ_BYTES = 64 * 1024 * 1024;

/** What `servePlugin` serves, and what a module gives a server that loads it in process. */
export interface Plugin {
  routes(router: ConnectRouter): void;
  close?(): Promise<void>;
}

/** A name, and a provider for each kind that the plugin offers. */
export type PluginDefinition = { readonly [Name in Kind]?: Provider<Name> } & {
  readonly name: string;
  readonly version?: string;
  readonly limits?: Description["limits"];
  /** Asked at each health check. An error counts as false. By default the plugin is healthy. */
  readonly isHealthy?: () => boolean | Promise<boolean>;
  /** Frees what the plugin holds, after its last call. */
  readonly close?: () => void | Promise<void>;
};

const KINDS = Object.keys(SERVICES).filter((name): name is Kind => name in SERVICES);
const SETTINGS = ["name", "version", "limits", "isHealthy", "close"];

async function* keepStreamMessages<Item>(items: AsyncIterable<Item>): AsyncGenerator<Item> {
  try {
    yield* items;
  } catch (error) {
    throw ConnectError.from(error, Code.Internal);
  }
}

/** Connect would send "internal error" in place of the message, which the host's log is for. */
const keepMessages: Interceptor = (next) => async (request) => {
  try {
    const response = await next(request);
    return response.stream
      ? { ...response, message: keepStreamMessages(response.message) }
      : response;
  } catch (error) {
    throw ConnectError.from(error, Code.Internal);
  }
};

/** Finds at the start what would otherwise be an outage at the first call. */
function checkProvider(kind: Kind, provider: { readonly capabilities?: object }): void {
  const capabilities = provider.capabilities ?? {};
  const fields = DescribeResponseSchema.field[kind].message?.fields ?? [];
  const known = fields.map(({ localName }) => localName);
  checkKeys(`${kind}.capabilities`, capabilities, known);
  const promises = new Map(Object.entries(OPTIONAL_CALLS));
  for (const { localName } of SERVICES[kind].methods) {
    const capability = promises.get(localName);
    const isNeeded = capability === undefined || Reflect.get(capabilities, capability) === true;
    if (isNeeded && typeof Reflect.get(provider, localName) !== "function") {
      throw new TypeError(`${kind} lacks the method ${localName}`);
    }
  }
}

/** Adds the handshake and the health service to some providers. */
export function definePlugin(definition: PluginDefinition): Required<Plugin> {
  checkKeys("a plugin", definition, [...SETTINGS, ...KINDS]);
  const { name, version, limits } = definition;
  checkKeys("limits", limits ?? {}, ["maxBatchItems", "maxRequestBytes"]);
  if (typeof name !== "string" || name === "") {
    throw new TypeError("a plugin needs a name");
  }
  const offered = KINDS.flatMap((kind) => {
    const provider = definition[kind];
    return provider === undefined ? [] : [{ kind, provider }];
  });
  if (offered.length === 0) {
    throw new TypeError(`a plugin needs at least one of: ${KINDS.join(", ")}`);
  }
  for (const { kind, provider } of offered) {
    checkProvider(kind, provider);
  }
  const description = create(DescribeResponseSchema, {
    ...Object.fromEntries(offered.map(({ kind, provider }) => [kind, provider.capabilities ?? {}])),
    protocolVersion: PROTOCOL_VERSION,
    name,
    version,
    limits,
  });
  const options = {
    readMaxBytes: Math.max(limits?.maxRequestBytes ?? 0, MIN_READ_BYTES),
    interceptors: [keepMessages],
  };
  return {
    routes(router) {
      router.service(ProviderPlugin, { describe: () => description }, options);
      addHealth(router, () => definition.isHealthy?.() ?? true);
      for (const { kind, provider } of offered) {
        const service: DescService = SERVICES[kind];
        const handlers: object = provider;
        router.service(service, handlers, options);
      }
    },
    async close() {
      await definition.close?.();
    },
  };
}
