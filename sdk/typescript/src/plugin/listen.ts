import { once } from "node:events";
import { lstatSync, rmSync } from "node:fs";
import { connect, type Server } from "node:net";
import { socketHost } from "../host.js";

const UNIX_PREFIX = "unix:";

/** Linux's limit is 107 bytes and that of macOS 103. Node shortens a longer path and says nothing. */
const MAX_SOCKET_PATH_BYTES = process.platform === "linux" ? 107 : 103;

const HOST_AND_PORT = /^([^/]+):(\d+)$/;

/** A killed plugin leaves its socket's file behind. One that a process listens on is left alone. */
async function removeDeadSocket(path: string): Promise<void> {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSocket()) {
    return;
  }
  const probe = connect(path);
  try {
    await once(probe, "connect");
  } catch (error) {
    if (error instanceof Error && "code" in error && error.code === "ECONNREFUSED") {
      rmSync(path);
    }
  } finally {
    probe.destroy();
  }
}

async function listenOnSocket(server: Server, path: string): Promise<void> {
  if (path === "" || Buffer.byteLength(path) > MAX_SOCKET_PATH_BYTES) {
    throw new TypeError(`a unix socket's path must have 1 to ${MAX_SOCKET_PATH_BYTES} bytes`);
  }
  await removeDeadSocket(path);
  await once(server.listen({ path }), "listening");
}

/** Listens on `host:port` or `unix:PATH`. Returns the address, with the port that 0 stood for. */
export async function listen(server: Server, address: string): Promise<string> {
  if (address.startsWith(UNIX_PREFIX)) {
    await listenOnSocket(server, address.slice(UNIX_PREFIX.length));
    return address;
  }
  const [, host, port] = HOST_AND_PORT.exec(address) ?? [];
  if (port === undefined || !URL.canParse(`http://${address}`)) {
    throw new TypeError(`the address must be host:port or unix:PATH, not "${address}"`);
  }
  await once(server.listen(Number(port), socketHost(new URL(`http://${address}`))), "listening");
  const bound = server.address();
  return `${host}:${typeof bound === "object" && bound !== null ? bound.port : port}`;
}
