import { randomUUID } from "node:crypto";
import type { TestServer } from "./test-server.js";

/** Usable as `vector_store_config`. */
export interface QdrantConnection {
  readonly url: string;
  readonly api_key?: string;
}

export type QdrantServer = TestServer<QdrantConnection>;

/** The address and a new key for a server that the tests start. */
export function loopbackConnection(port: number): Required<QdrantConnection> {
  return { url: `http://127.0.0.1:${port}`, api_key: randomUUID() };
}

/** Whether the server has loaded its collections. Asking needs no key. */
export async function isReady(url: string): Promise<boolean> {
  try {
    const response = await fetch(`${url}/readyz`);
    await response.text();
    return response.ok;
  } catch {
    return false;
  }
}
