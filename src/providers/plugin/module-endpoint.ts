import { createRequire } from "node:module";
import { isAbsolute, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import {
  ConnectError,
  type ConnectRouter,
  createRouterTransport,
  type Interceptor,
} from "@connectrpc/connect";
import { type Endpoint, MAX_REPLY_BYTES } from "./connection.js";

const EXPORT_NAME = /:([A-Za-z_$][\w$]*)$/;

/** What a module's function returns. */
interface ModulePlugin {
  routes(router: ConnectRouter): void;
  close?(): Promise<void>;
}

function isModulePlugin(value: unknown): value is ModulePlugin {
  return (
    typeof value === "object" &&
    value !== null &&
    "routes" in value &&
    typeof value.routes === "function"
  );
}

/** Paths and packages are looked for from the working folder, then packages beside the server. */
function locate(path: string): string {
  if (path.startsWith(".") || isAbsolute(path)) {
    return pathToFileURL(resolve(path)).href;
  }
  try {
    return pathToFileURL(createRequire(join(process.cwd(), "/")).resolve(path)).href;
  } catch {
    return path;
  }
}

async function* revealingStream<Message>(messages: AsyncIterable<Message>): AsyncIterable<Message> {
  try {
    yield* messages;
  } catch (error) {
    throw ConnectError.from(error);
  }
}

/** A router hides what a handler throws behind "internal error", which tells an operator nothing. */
const revealing: Interceptor = (next) => async (request) => {
  try {
    const response = await next(request);
    return response.stream ? { ...response, message: revealingStream(response.message) } : response;
  } catch (error) {
    throw ConnectError.from(error);
  }
};

/** Loads `path` or `path:exportName` as a plugin in this process, and hands it `config`. */
export async function loadModuleEndpoint(specifier: string, config: unknown): Promise<Endpoint> {
  const exportName = EXPORT_NAME.exec(specifier)?.[1] ?? "default";
  const exports: Record<string, unknown> = await import(locate(specifier.replace(EXPORT_NAME, "")));
  const create = exports[exportName];
  if (typeof create !== "function") {
    throw new Error(`its export ${exportName} is not a function`);
  }
  const plugin: unknown = await create(config);
  if (!isModulePlugin(plugin)) {
    throw new Error(`its export ${exportName} did not return an object with a routes function`);
  }
  const transport = createRouterTransport((router) => plugin.routes(router), {
    router: { interceptors: [revealing] },
    transport: { readMaxBytes: MAX_REPLY_BYTES },
  });
  return {
    label: specifier,
    connect: () => ({
      transport,
      isOpen: () => true,
      isBroken: () => false,
      failure: () => undefined,
      close() {},
    }),
    close: async () => plugin.close?.(),
  };
}
