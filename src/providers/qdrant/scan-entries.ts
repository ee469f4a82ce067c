import type { ScanPage } from "../../spi/index-store.js";
import type { Collection } from "./collection.js";
import { type IndexedCondition, stampSchema } from "./layout.js";

/** The most that the host expects in a page. */
const MAX_STAMPS = 1000;

/** Lists a namespace's entries by their first chunks. The cursor is the next point's id. */
export async function scanEntries(
  collection: Collection,
  namespace: string,
  cursor: string | undefined,
  signal: AbortSignal,
): Promise<ScanPage> {
  const must: IndexedCondition[] = [
    { key: "namespace", match: { value: namespace } },
    { key: "chunk", range: { lte: 0 } },
  ];
  const request = {
    // No quorum: it drops a point that is being written, and Qdrant takes a short page for the last.
    collection_name: collection.name,
    filter: { must },
    offset: cursor,
    limit: Math.min(MAX_STAMPS, collection.limits.pageSize),
    with_payload: stampSchema.keyof().options,
  };
  const page = await collection.connection.send(signal, (api, init) =>
    api.scrollPoints(request, init),
  );
  const stamps = page.points.map((point) => {
    const { bankId, entry, revision } = stampSchema.parse(point.payload);
    return { bankId, id: entry, revision };
  });
  return { stamps, cursor: page.next_page_offset?.toString() };
}
