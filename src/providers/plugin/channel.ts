import { Code, createClient } from "@connectrpc/connect";
import {
  type DescribeResponse,
  ProviderPlugin,
} from "../../../gen/astrocyte/plugin/v1/provider_plugin_pb.js";
import { describeError } from "../../errors/describe-error.js";
import type { Logger } from "../../telemetry/logger.js";
import type { Connection, Endpoint } from "./connection.js";
import { describeFailure, PluginError, pluginText } from "./failure.js";
import { findHandshakeProblem, PROTOCOL_VERSION, spokenVersions } from "./handshake.js";

/** Connecting and describing take no work, so a plugin that needs longer is hung. */
const HANDSHAKE_LIMIT_MS = 5000;

/** Keeps a table of providers readable. */
const MAX_NAME_LENGTH = 64;

/** A connection on which hands have been shaken. */
export interface Agreement {
  readonly connection: Connection;
  readonly description: DescribeResponse;
}

/** The one connection to a plugin that all its kinds share, made again whenever it is lost. */
export interface Channel {
  readonly label: string;
  /** The latest handshake, with its name and version made printable. */
  description(): DescribeResponse | undefined;
  /** Connects and shakes hands, unless that is done. Callers share one attempt. */
  open(): Promise<Agreement>;
  /** Keeps a connection from being dropped, for a call that may take this long. */
  reserve(durationMs: number): void;
  /** Sends no more calls on a connection that may be dead, and drops it after those under way. */
  abandon(connection: Connection): void;
  close(): Promise<void>;
}

export function createChannel(endpoint: Endpoint, logger: Logger): Channel {
  const { label } = endpoint;
  const versions = spokenVersions(PROTOCOL_VERSION);
  let current: Agreement | undefined;
  let description: DescribeResponse | undefined;
  let opening: Promise<Agreement> | undefined;
  let closing: Promise<void> | undefined;
  let busyUntil = 0;
  const connections = new Set<Connection>();

  function drop(connection: Connection): void {
    connections.delete(connection);
    connection.close();
  }

  function unreachable(cause: string): PluginError {
    return new PluginError(label, `cannot be reached: ${pluginText(cause)}`, Code.Unavailable);
  }

  function connect(): Connection {
    for (const old of [...connections].filter((each) => !each.isOpen())) {
      // It is dead, or ends by itself with its last call.
      connections.delete(old);
    }
    try {
      const connection = endpoint.connect();
      connections.add(connection);
      return connection;
    } catch (error) {
      throw unreachable(describeError(error));
    }
  }

  async function ask(connection: Connection): Promise<DescribeResponse> {
    try {
      const client = createClient(ProviderPlugin, connection.transport);
      const request = { protocolVersions: versions };
      return await client.describe(request, { timeoutMs: HANDSHAKE_LIMIT_MS });
    } catch (error) {
      if (!connection.isOpen()) {
        throw unreachable(connection.failure() ?? "it closed the connection. Check its use of TLS");
      }
      // Even a refusal of the handshake is an outage: no other request can succeed.
      throw new PluginError(label, describeFailure("Describe", error));
    }
  }

  async function shakeHands(): Promise<Agreement> {
    const connection = connect();
    try {
      const reply = await ask(connection);
      const problem = findHandshakeProblem(reply, versions);
      if (problem !== undefined) {
        throw new PluginError(label, problem);
      }
      const name = pluginText(reply.name, MAX_NAME_LENGTH);
      const version = pluginText(reply.version, MAX_NAME_LENGTH);
      description = { ...reply, name, version };
      logger.info({ plugin: label, name, version }, "Connected to a plugin");
      current = { connection, description };
      return current;
    } catch (error) {
      drop(connection);
      throw error;
    }
  }

  return {
    label,
    description: () => description,
    async open() {
      if (closing !== undefined) {
        throw new PluginError(label, "has been closed");
      }
      if (current?.connection.isOpen()) {
        return current;
      }
      opening ??= shakeHands().finally(() => {
        opening = undefined;
      });
      return opening;
    },
    reserve(durationMs) {
      busyUntil = Math.max(busyUntil, performance.now() + durationMs);
    },
    abandon(connection) {
      if (current?.connection === connection) {
        current = undefined;
        setTimeout(() => drop(connection), Math.max(0, busyUntil - performance.now())).unref();
      }
    },
    close() {
      for (const connection of connections) {
        drop(connection);
      }
      closing ??= endpoint.close?.() ?? Promise.resolve();
      return closing;
    },
  };
}
