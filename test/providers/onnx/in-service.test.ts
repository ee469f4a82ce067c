import { expect, it, onTestFinished } from "vitest";
import { startTestService } from "../../support/service.js";
import { paragraphs } from "./test-embedder.js";

/** A blocked event loop could let one or two probes through before the work began, but not these. */
const PROBES = 10;

it("answers probes and recalls during an import, which survives the loss of its process", async () => {
  const service = await startTestService();
  onTestFinished(() => service.close());
  const { client, url, logs } = service;
  await client.retain({ bankId: "pottery", content: "The kiln fires on Mondays" });

  const items = paragraphs(500).map((content) => ({ content }));
  const importing = client.batchRetain({ bankId: "depot", items });
  async function probe(): Promise<string> {
    for (let count = 0; count < PROBES; count++) {
      expect((await fetch(`${url}/healthz`)).status).toBe(200);
    }
    const { hits, degraded } = await client.recall({ bankId: "pottery", query: "kiln" });
    expect({ hits: hits.length, degraded }).toEqual({ hits: 1, degraded: [] });
    return "probes";
  }
  expect(await Promise.race([importing.then(() => "import"), probe()])).toBe("probes");

  const worker = logs.map((line) => JSON.parse(line)).find((entry) => entry.purpose === "document");
  process.kill(worker.pid, "SIGKILL");
  const { results } = await importing;
  expect(results.filter(({ stored, degraded }) => stored && degraded.length === 0)).toHaveLength(
    500,
  );
  expect(logs.join("")).toContain("Lost a model process");
});
