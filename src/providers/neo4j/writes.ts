import { createHash } from "node:crypto";
import { int } from "neo4j-driver";
import type { GraphEntry } from "../../spi/graph-store.js";
import type { Statement } from "./connection.js";

/** Entries and links in one transaction, so that it holds a bank's lock only briefly. */
const MAX_BATCH_ELEMENTS = 2000;
/** An entry's links are deleted with it, and it may have a hundred. */
const MAX_REMOVALS = 200;

/**
 * Writes to a bank take turns, or one could delete an entity as another links to it. Each takes a
 * single lock before anything else, and banks share no other node, so they cannot deadlock. Banks
 * are hashed onto 256 lock nodes, which leaves nothing to clean up after a bank's last entry.
 */
const LOCK_BANK = `
  MERGE (lock:AstrocyteLock {namespace: $scope.namespace, stripe: $scope.stripe})
  SET lock.held = true
  REMOVE lock.held
  WITH lock`;

const DELETE_UNLINKED = `
  UNWIND formerEntities AS former
  WITH former WHERE NOT EXISTS { (former)<-[:LINKS_TO]-() }
  DETACH DELETE former`;

const UPSERT = `${LOCK_BANK}
  UNWIND $batch.entries AS entry
  MERGE (memory:Memory {namespace: $scope.namespace, bank: $scope.bank, id: entry.id})
  SET memory += entry.properties
  WITH memory, entry
  CALL (memory) {
    MATCH (memory)-[link:LINKS_TO]->(entity)
    DELETE link
    RETURN collect(entity) AS unlinked
  }
  CALL (memory, entry) {
    UNWIND entry.links AS link
    MERGE (entity:Entity {namespace: $scope.namespace, bank: $scope.bank, name: link.entity})
    ON CREATE SET entity.key = randomUUID()
    CREATE (memory)-[:LINKS_TO {
      relation: link.relation,
      weight: link.weight,
      entity_key: entity.key,
      said_at: entry.properties.said_at
    }]->(entity)
  }
  UNWIND unlinked AS entity
  WITH collect(DISTINCT entity) AS formerEntities
  ${DELETE_UNLINKED}`;

const REMOVE = `${LOCK_BANK}
  UNWIND $batch.ids AS id
  MATCH (memory:Memory {namespace: $scope.namespace, bank: $scope.bank, id: id})
  USING INDEX SEEK memory:Memory(namespace, bank, id)
  OPTIONAL MATCH (memory)-[:LINKS_TO]->(entity)
  WITH collect(DISTINCT memory) AS memories, collect(DISTINCT entity) AS formerEntities
  FOREACH (memory IN memories | DETACH DELETE memory)
  WITH formerEntities
  ${DELETE_UNLINKED}`;

/** The statements with parameters of the usual types, for the server to plan. */
export const IDLE_WRITES: readonly Statement[] = [UPSERT, REMOVE].map((text) => ({
  text,
  parameters: { scope: {}, batch: {} },
}));

function toScope(namespace: string, bank: string): Record<string, unknown> {
  const stripe = createHash("sha256").update(bank).digest().readUInt8();
  return { namespace, bank, stripe: int(stripe) };
}

function toParameter({ id, revision, attributes, links }: GraphEntry): Record<string, unknown> {
  return {
    id,
    links: links.map(({ entity, relation, weight }) => ({ entity, relation, weight })),
    properties: {
      revision: int(revision),
      tags: attributes.tags,
      fact_type: attributes.factType,
      category: attributes.category,
      session_id: attributes.sessionId,
      metadata_tokens: attributes.metadataTokens,
      said_at: int(attributes.saidAt),
      valid_from: int(attributes.validFrom),
      valid_until: int(attributes.validUntil),
    },
  };
}

function* splitIntoBatches(entries: Iterable<GraphEntry>): Generator<GraphEntry[]> {
  let batch: GraphEntry[] = [];
  let elements = 0;
  for (const entry of entries) {
    const size = 1 + entry.links.length;
    if (batch.length > 0 && elements + size > MAX_BATCH_ELEMENTS) {
      yield batch;
      batch = [];
      elements = 0;
    }
    batch.push(entry);
    elements += size;
  }
  if (batch.length > 0) {
    yield batch;
  }
}

/** The transactions that write `entries`. Of several with one id, the last counts. */
export function* upsertStatements(
  namespace: string,
  bankId: string,
  entries: readonly GraphEntry[],
): Generator<Statement> {
  const scope = toScope(namespace, bankId);
  const latest = new Map(entries.map((entry) => [entry.id, entry]));
  for (const batch of splitIntoBatches(latest.values())) {
    yield { text: UPSERT, parameters: { scope, batch: { entries: batch.map(toParameter) } } };
  }
}

/** The transactions that erase entries, and the entities that only they link to. */
export function* removeStatements(
  namespace: string,
  bankId: string,
  ids: readonly string[],
): Generator<Statement> {
  const scope = toScope(namespace, bankId);
  for (let start = 0; start < ids.length; start += MAX_REMOVALS) {
    const batch = { ids: ids.slice(start, start + MAX_REMOVALS) };
    yield { text: REMOVE, parameters: { scope, batch } };
  }
}
