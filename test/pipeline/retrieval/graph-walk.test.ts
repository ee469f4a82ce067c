import { describe, expect, it } from "vitest";
import { walkGraph } from "../../../src/pipeline/retrieval/graph-walk.js";
import { createEmbeddedGraphStore } from "../../../src/providers/embedded/embedded-graph-store.js";
import { STILL_CURRENT } from "../../../src/spi/index-entry.js";

const { signal } = new AbortController();

describe("walking the graph", () => {
  it("looks at a few hundred of a hub's 20,000 memories, and never crosses it", async () => {
    const graph = createEmbeddedGraphStore(async function* () {});
    const examined = new Set<string>();
    const entry = (id: string, ...entities: string[]) => ({
      id,
      revision: 1,
      links: entities.map((entity) => ({ entity, relation: "mentions", weight: 1 })),
      attributes: {
        ...{ tags: [], factType: "", category: "", sessionId: "", metadataTokens: [], saidAt: 0 },
        validUntil: STILL_CURRENT,
        get validFrom() {
          examined.add(id);
          return 0;
        },
      },
    });
    const crowd = Array.from({ length: 20_000 }, (_, index) => entry(`${index}`, "workshop"));
    await graph.upsert(
      "b",
      [entry("lathe", "lathe", "workshop", "ana"), entry("ana", "ana"), ...crowd],
      signal,
    );
    const walk = (entity: string) =>
      walkGraph(graph, { bankId: "b", entities: [entity], filter: {}, limit: 12 }, signal);

    expect(await walk("workshop")).toMatchObject({ ids: { length: 8 }, isCapped: true });
    expect(await walk("lathe")).toEqual({ ids: ["lathe", "ana"], isCapped: false });
    expect(examined.size).toBeLessThan(300);
  });
});
