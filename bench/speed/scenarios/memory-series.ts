import { setTimeout as delay } from "node:timers/promises";
import type { MemorySample } from "../report/results.js";
import type { ServerProcess } from "../server/server-process.js";

const INTERVALS = 120;
const SHORTEST_INTERVAL_SECONDS = 1;

/** Samples a server's resident memory evenly, from now until the time is up. */
export async function watchMemory(server: ServerProcess, seconds: number): Promise<MemorySample[]> {
  const intervals = Math.min(INTERVALS, Math.ceil(seconds / SHORTEST_INTERVAL_SECONDS));
  const startedAt = performance.now();
  const samples: MemorySample[] = [];
  for (let index = 0; index <= intervals; index++) {
    const second = (seconds * index) / intervals;
    await delay(Math.max(0, startedAt + second * 1000 - performance.now()));
    samples.push({ seconds: second, ...(await server.resident()) });
  }
  return samples;
}
