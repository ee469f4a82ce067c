import { inject } from "vitest";

export interface Connections {
  postgres?: { url: string };
  qdrant?: { url: string; api_key?: string };
  neo4j?: { uri: string; user: string; password: string };
}

declare module "vitest" {
  interface ProvidedContext {
    servers: Connections;
  }
}

/** How to reach the server that all tests share, or undefined if this run has none of the kind. */
export function sharedServer<Kind extends keyof Connections>(kind: Kind): Connections[Kind] {
  return inject("servers")?.[kind];
}
