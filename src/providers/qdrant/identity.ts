import { randomUUID } from "node:crypto";
import { applyOperations, type Collection } from "./collection.js";
import { pointId } from "./layout.js";

async function readToken(
  collection: Collection,
  id: string,
  signal: AbortSignal,
): Promise<string | undefined> {
  const [marker] = await collection.connection.send(signal, (api, init) =>
    api.getPoints({ ...collection.reading, ids: [id], with_payload: true }, init),
  );
  const token = marker?.payload?.identity;
  return typeof token === "string" ? token : undefined;
}

/**
 * The token that stands for a namespace's entries, made at first use. It is kept in a point with no
 * vector and no indexed field, which goes when the collection does and which no filter selects.
 */
export async function establishIdentity(
  collection: Collection,
  namespace: string,
  signal: AbortSignal,
): Promise<string> {
  const id = pointId(namespace);
  const existing = await readToken(collection, id, signal);
  if (existing !== undefined) {
    return existing;
  }
  // Of replicas that race, the first wins, and all read its token back.
  const points = [{ id, vector: {}, payload: { identity: randomUUID() } }];
  await applyOperations(collection, [{ upsert: { points, update_mode: "insert_only" } }], signal);
  const token = await readToken(collection, id, signal);
  if (token === undefined) {
    throw new Error(`The Qdrant collection ${collection.name} lost a point that was just written`);
  }
  return token;
}
