import { ExponentialBackoff, handleType, retry } from "cockatiel";
import { z } from "zod";
import type { Connection } from "./connection.js";
import { IDLE_EXPAND } from "./expand.js";
import { ConflictError } from "./failure.js";
import { IDLE_WRITES } from "./writes.js";

/** Replicas that create a constraint at once deadlock. One wins, and the rest then find it made. */
const RETRY_CONFLICTS = retry(handleType(ConflictError), {
  maxAttempts: 8,
  backoff: new ExponentialBackoff({ initialDelay: 50, maxDelay: 500 }),
});

const SCHEMA = [
  `CREATE CONSTRAINT astrocyte_namespace IF NOT EXISTS
   FOR (node:AstrocyteNamespace) REQUIRE node.namespace IS UNIQUE`,
  `CREATE CONSTRAINT astrocyte_lock IF NOT EXISTS
   FOR (lock:AstrocyteLock) REQUIRE (lock.namespace, lock.stripe) IS UNIQUE`,
  `CREATE CONSTRAINT astrocyte_memory IF NOT EXISTS
   FOR (memory:Memory) REQUIRE (memory.namespace, memory.bank, memory.id) IS UNIQUE`,
  `CREATE CONSTRAINT astrocyte_entity IF NOT EXISTS
   FOR (entity:Entity) REQUIRE (entity.namespace, entity.bank, entity.name) IS UNIQUE`,
  `CREATE INDEX astrocyte_link IF NOT EXISTS
   FOR ()-[link:LINKS_TO]-() ON (link.entity_key, link.said_at)`,
];

/** A constraint is usable once it is created, but an index fills in the background. */
const AWAIT_INDEX = "CALL db.awaitIndex('astrocyte_link')";

const READ_IDENTITY = `
  MATCH (node:AstrocyteNamespace {namespace: $namespace})
  RETURN node.identity AS identity`;

const CREATE_IDENTITY = `
  MERGE (node:AstrocyteNamespace {namespace: $namespace})
  ON CREATE SET node.identity = randomUUID()
  RETURN node.identity AS identity`;

const identityRow = z.object({ identity: z.string() });

/** The namespace's identity, or undefined if the database is new or has been wiped. */
export async function readIdentity(
  connection: Connection,
  namespace: string,
  signal: AbortSignal,
): Promise<string | undefined> {
  const [row] = await connection.run({ text: READ_IDENTITY, parameters: { namespace } }, signal);
  return identityRow.safeParse(row).data?.identity;
}

/** A server takes most of a second to plan each of these, which no caller should wait for. */
async function planAhead(connection: Connection, signal: AbortSignal): Promise<void> {
  for (const { text, parameters } of [...IDLE_WRITES, IDLE_EXPAND]) {
    await connection.run({ text: `EXPLAIN ${text}`, parameters }, signal);
  }
}

/** Creates whatever is missing of the schema and the identity, and gives the identity. */
export async function setUpNamespace(
  connection: Connection,
  namespace: string,
  signal: AbortSignal,
): Promise<string> {
  for (const text of [...SCHEMA, AWAIT_INDEX]) {
    await RETRY_CONFLICTS.execute(() => connection.run({ text }, signal), signal);
  }
  await planAhead(connection, signal);
  const [row] = await connection.run({ text: CREATE_IDENTITY, parameters: { namespace } }, signal);
  return identityRow.parse(row).identity;
}
