import { rmSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import type { Providers } from "../../src/app/providers.js";
import { bankOn } from "../support/bank.js";
import { eventually } from "../support/eventually.js";
import { createFault } from "../support/faults.js";
import { makeFolder, startTestService, type TestService } from "../support/service.js";
import { isAvailable, type Stack, selectStack } from "../support/stack.js";

const STACKS: [string, Stack, Record<string, unknown>][] = [
  ["PostgreSQL, Qdrant and Neo4j", { ledger: "postgres", vectors: "qdrant", graph: "neo4j" }, {}],
  ["PostgreSQL with indexes in memory", { ledger: "postgres" }, { document_store: "embedded" }],
];

for (const [title, stack, config] of STACKS) {
  describe.skipIf(!isAvailable(stack))(`two replicas on ${title}`, () => {
    const embedding = createFault();
    let dataDir: string;
    let replicas: TestService[];

    const onBoth = (bankId: string) => {
      const [first, second] = replicas.map((replica) => bankOn(replica, bankId));
      if (first === undefined || second === undefined) {
        throw new Error("The replicas did not start");
      }
      return [first, second] as const;
    };

    beforeAll(async () => {
      selectStack(stack);
      dataDir = makeFolder();
      const adaptProviders = (providers: Providers) => ({
        ...providers,
        embedder: embedding.wrap(providers.embedder, "embed", "embedSketched"),
      });
      replicas = await Promise.all(
        [1, 2].map(() => startTestService({ dataDir, config, adaptProviders })),
      );
    });
    afterAll(async () => {
      await Promise.all(replicas.map((replica) => replica.close()));
      rmSync(dataDir, { recursive: true });
    });

    it("recall each other's writes, replacements and forgets at once, on every arm", async () => {
      const [first, second] = onBoth("shared");
      await second.retain("Lunch is at noon");
      for (const [writer, reader, city] of [
        [first, second, "Lyon"],
        [second, first, "Ghent"],
      ] as const) {
        await writer.retain(`The depot is in ${city}`, { documentId: "depot" });
        expect(await reader.recall(`Is the depot in ${city}?`, { explain: true })).toMatchObject({
          degraded: [],
          hits: [
            {
              text: `The depot is in ${city}`,
              explanation: { arms: ["semantic", "keyword", "graph"] },
            },
          ],
        });
      }
      await first.forget({ documentId: "depot" });
      expect(await second.texts("Is the depot in Ghent?")).toEqual([]);
    });

    it("collapse duplicates and retries sent to both", async () => {
      const banks = onBoth("duplicates");
      const sent = Array.from({ length: 5 }, () => banks).flat();
      const duplicates = await Promise.all(
        sent.map((bank) => bank.retain("The kiln fires on Mondays")),
      );
      const retries = await Promise.all(
        sent.map((bank) => bank.retain("Glaze is low", { idempotencyKey: "k" })),
      );

      expect(duplicates.filter((reply) => reply.stored)).toHaveLength(1);
      expect(new Set([...duplicates, ...retries].map((reply) => reply.memoryId)).size).toBe(2);
      expect(await banks[0].stored()).toEqual(["The kiln fires on Mondays", "Glaze is low"]);
    });

    it("count feedback once, wherever it arrives", async () => {
      const [first] = onBoth("feedback");
      const { memoryId } = await first.retain("Standup is in room 4");
      const { recallId } = await first.recall("standup");
      const request = { bankId: "feedback", recallId, helpfulIds: [memoryId] };
      const replies = await Promise.all(replicas.map(({ client }) => client.feedback(request)));
      expect(replies.map((reply) => reply.strengthened).sort()).toEqual([0, 1]);
    });

    it("both see a memory that one of them embedded late", async () => {
      const banks = onBoth("late");
      await Promise.all(banks.map((bank) => bank.retain("Lunch is at noon")));
      embedding.fail();
      await banks[0].retain("The violin needs strings");
      await Promise.all(banks.map((bank) => bank.recall("violin")));
      embedding.heal();
      for (const bank of banks) {
        await eventually(() => bank.texts("musical instrument")).toEqual([
          "The violin needs strings",
        ]);
      }
    });
  });
}
