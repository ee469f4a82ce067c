import assert from "node:assert";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import {
  StreamableHTTPClientTransport,
  type StreamableHTTPClientTransportOptions,
} from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import { CallToolResultSchema } from "@modelcontextprotocol/sdk/types.js";
import { onTestFinished } from "vitest";

/** The official client, for one test. */
export async function connectClient(transport: Transport) {
  const client = new Client({ name: "test", version: "1" });
  const errors: Error[] = [];
  client.onerror = (error) => errors.push(error);
  onTestFinished(() => client.close());
  await client.connect(transport);
  return {
    client,
    /** What the client could not make sense of. */
    errors,
    toolNames: async () => (await client.listTools()).tools.map(({ name }) => name),
    /** The JSON of a result, with `isError` beside its fields when that is set. */
    async call(name: string, given: Record<string, unknown>, signal?: AbortSignal) {
      const request = { name: `memory_${name}`, arguments: given };
      const result = await client.callTool(request, undefined, { signal });
      const { content, isError } = CallToolResultSchema.parse(result);
      assert(content.length === 1 && content[0]?.type === "text");
      return { ...JSON.parse(content[0].text), ...(isError && { isError }) };
    },
  };
}

export function connectHttp(url: string, options?: StreamableHTTPClientTransportOptions) {
  return connectClient(new StreamableHTTPClientTransport(new URL("/mcp", url), options));
}

export function toolCall(id: number, name: string, given: object) {
  const params = { name: `memory_${name}`, arguments: given };
  return JSON.stringify({ jsonrpc: "2.0", id, method: "tools/call", params });
}
