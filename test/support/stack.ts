import { sharedServer } from "./servers/shared.js";

/** Which of the shared servers a service runs on. What is left out is embedded. */
export interface Stack {
  readonly ledger?: "postgres";
  readonly vectors?: "qdrant" | "pgvector";
  readonly graph?: "neo4j";
}

let current: Stack = {};
const databaseByFolder = new Map<string, Promise<string>>();

/** Makes every service that this test file starts run on `stack`. */
export function selectStack(stack: Stack) {
  current = stack;
}

export function currentStack() {
  return current;
}

export function isAvailable({ ledger, vectors, graph }: Stack) {
  const kinds = [ledger, vectors === "pgvector" ? ("postgres" as const) : vectors, graph];
  return kinds.every((kind) => kind === undefined || sharedServer(kind) !== undefined);
}

/** Each data folder stands for one database, so that a restart on it finds the same ledger. */
async function databaseFor(dataDir: string) {
  const { createDatabase } = await import("./servers/postgres.js");
  const url =
    databaseByFolder.get(dataDir) ?? createDatabase(sharedServer("postgres") ?? { url: "" });
  databaseByFolder.set(dataDir, url);
  return url;
}

/** The configuration of the current stack. */
export async function stackConfig(dataDir: string) {
  const { ledger, vectors, graph } = current;
  return {
    ...(ledger && { database_url: await databaseFor(dataDir) }),
    ...(vectors && { vector_store: vectors }),
    ...(vectors === "qdrant" && { vector_store_config: sharedServer("qdrant") }),
    ...(graph && { graph_store: graph, graph_store_config: sharedServer("neo4j") }),
  };
}
