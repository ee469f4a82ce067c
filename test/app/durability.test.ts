import { rmSync } from "node:fs";
import { describe, expect, it, onTestFinished } from "vitest";
import { bankOn } from "../support/bank.js";
import { eventually } from "../support/eventually.js";
import { modelFolder } from "../support/model.js";
import { spawnServer } from "../support/server-process.js";
import { connectTo, makeFolder } from "../support/service.js";

const WRITERS = 8;

describe("a server killed during concurrent retains", () => {
  it("has every acknowledged memory, once and searchable, after each restart", async () => {
    await modelFolder();
    const dataDir = makeFolder();
    onTestFinished(() => rmSync(dataDir, { recursive: true }));
    const acknowledged = new Map<string, string>();
    let next = 0;

    for (const killAfter of [30, 150, 400]) {
      const server = await spawnServer({ dataDir });
      onTestFinished(server.stop);
      const bank = bankOn({ client: connectTo(server.url) }, "parcels");
      const write = async (size: number) => {
        for (;;) {
          const texts = Array.from({ length: size }, () => `Parcel PX${next++} has arrived`);
          const results =
            size === 1 ? [await bank.retain(texts.join())] : await bank.retainAll(texts);
          for (const [index, { memoryId }] of results.entries()) {
            acknowledged.set(memoryId, texts[index] ?? "");
          }
          if (acknowledged.size >= killAfter) {
            server.process.kill("SIGKILL");
          }
        }
      };
      await Promise.allSettled(
        Array.from({ length: WRITERS }, (_, index) => write(index < 6 ? 1 : 5)),
      );
      expect(await server.exited).toBeNull();
    }

    const server = await spawnServer({ dataDir });
    onTestFinished(server.stop);
    const bank = bankOn({ client: connectTo(server.url) }, "parcels");
    const memories = await bank.list();
    const stored = new Map(memories.map((memory) => [memory.memoryId, memory.text]));
    expect(acknowledged.size).toBeGreaterThanOrEqual(400);
    expect([...acknowledged].filter(([id, text]) => stored.get(id) !== text)).toEqual([]);
    expect(new Set(stored.values()).size).toBe(memories.length);

    await eventually(async () => (await bank.recall("parcel")).degraded).toEqual([]);
    for (const [memoryId, text] of [...acknowledged].slice(-40)) {
      const [hit] = (await bank.recall(text, { explain: true })).hits;
      expect(hit).toMatchObject({
        memoryId,
        explanation: { arms: ["semantic", "keyword", "graph"] },
      });
    }
  });

  it("is not joined by a second server on the same data", async () => {
    const dataDir = makeFolder();
    onTestFinished(() => rmSync(dataDir, { recursive: true }));
    const server = await spawnServer({ dataDir });
    onTestFinished(server.stop);
    await expect(spawnServer({ dataDir })).rejects.toThrow("another process is using it");
  });
});
