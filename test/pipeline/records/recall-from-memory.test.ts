import { rmSync } from "node:fs";
import { expect, it, onTestFinished } from "vitest";
import { at, bankOn } from "../../support/bank.js";
import { eventually } from "../../support/eventually.js";
import { createFault } from "../../support/faults.js";
import { makeFolder, startTestService } from "../../support/service.js";

const TURNS = [
  "Ada: Did you ever finish the boat?",
  "Bram: Yes, I launched it on the Scheldt last Friday.",
  "Ada: What did you call it?",
  "Bram: Marguerite, after my aunt.",
  "Ada: I moved to Ghent in May, so I can come and see it.",
];
const QUERIES = ["What is Bram's boat called?", "Where does Ada live?", "What happened in June?"];

it("recalls the same from a bank in memory as from the ledger, with fewer reads", async () => {
  const dataDir = makeFolder();
  onTestFinished(() => rmSync(dataDir, { recursive: true }));

  async function ask(config: Record<string, unknown>) {
    const counter = createFault();
    let versionReads = 0;
    counter.intercept(async (proceed) => {
      const rows = await proceed();
      versionReads += Number(Array.isArray(rows) && rows[0]?.text !== undefined);
      return rows;
    });
    const service = await startTestService({
      dataDir,
      config,
      now: () => Date.parse("2024-07-01T10:00:00Z"),
      adaptProviders: (all) => ({ ...all, ledger: counter.wrap(all.ledger, "read") }),
    });
    onTestFinished(service.close);
    const bank = bankOn(service, "chat");
    const occurredAt = at("2024-06-10T10:00:00Z");
    await eventually(async () => (await bank.recall("ready", { readOnly: true })).degraded).toEqual(
      [],
    );
    await bank.retainAll(TURNS.map((content) => ({ content, sessionId: "june", occurredAt })));

    async function askAll() {
      const hits = [];
      for (const effort of ["thorough", "balanced", "fast"]) {
        for (const query of QUERIES) {
          const reply = await bank.recall(query, { effort, readOnly: true });
          // Sums that are taken in another order differ in their last bits.
          hits.push(reply.hits.map((hit) => ({ ...hit, score: hit.score.toFixed(5) })));
        }
      }
      return hits;
    }
    await askAll();
    versionReads = 0;
    const result = { hits: await askAll(), versionReads };
    await service.close();
    return result;
  }

  const fromLedger = await ask({ resident_banks: { records_mb: 0 } });
  const fromMemory = await ask({});

  expect(fromLedger.hits.every((hits) => hits.length > 0)).toBe(true);
  expect(fromMemory.hits).toEqual(fromLedger.hits);
  expect(fromLedger.versionReads).toBeGreaterThanOrEqual(fromLedger.hits.length);
  expect(fromMemory.versionReads).toBe(0);
});
