import { setTimeout as sleep } from "node:timers/promises";
import { Code, ConnectError } from "@connectrpc/connect";
import { connectTo } from "../support/service.js";

const BANKS = ["north", "south"];

/** Leaves the two cores of a small machine time to restart a server. */
const PAUSE_MS = 60;

export interface Written {
  readonly bankId: string;
  readonly memoryId: string;
  readonly text: string;
}

/** Retains, recalls and forgets on several replicas as a careful client would: it retries until it hears. */
export function startTraffic(urls: () => readonly string[], clients = 3) {
  const kept: Written[] = [];
  const forgotten: Written[] = [];
  /** What no fault excuses. */
  const violations: string[] = [];
  const seen = {
    unavailable: 0,
    degradedWrites: new Set<string>(),
    degradedRecalls: new Set<string>(),
  };
  let calls = 0;
  let serial = 0;
  let isRunning = true;

  async function persist<Reply>(call: (client: ReturnType<typeof connectTo>) => Promise<Reply>) {
    for (;;) {
      await sleep(PAUSE_MS);
      try {
        return await call(connectTo(urls()[calls++ % urls().length] ?? ""));
      } catch (thrown) {
        const error = ConnectError.from(thrown);
        const isFromServer = error.details.length > 0;
        if (isFromServer && error.code !== Code.Unavailable) {
          violations.push(error.message);
        }
        seen.unavailable += Number(isFromServer);
      }
    }
  }

  async function round() {
    const number = ++serial;
    const bankId = BANKS[number % BANKS.length] ?? "";
    const text = `Parcel PX${1000 + number} went to Dock ${number % 5} in the ${bankId}`;
    const request = { bankId, content: text, idempotencyKey: `${number}` };
    const { memoryId, degraded } = await persist((client) => client.retain(request));
    kept.push({ bankId, memoryId, text });

    const victim = number % 3 === 0 ? kept.splice(number % kept.length, 1)[0] : undefined;
    if (victim !== undefined) {
      await persist((client) =>
        client.forget({ bankId: victim.bankId, memoryIds: [victim.memoryId] }),
      );
      forgotten.push(victim);
    }
    const gone = new Set(forgotten.map((memory) => memory.memoryId));
    const recalled = await persist((client) =>
      client.recall({ bankId, query: victim?.text ?? text }),
    );
    for (const hit of recalled.hits) {
      if (gone.has(hit.memoryId) || !hit.text.endsWith(bankId)) {
        violations.push(`${bankId} showed: ${hit.text}`);
      }
    }
    for (const name of degraded) {
      seen.degradedWrites.add(name);
    }
    for (const name of recalled.degraded) {
      seen.degradedRecalls.add(name);
    }
  }

  const running = Array.from({ length: clients }, async () => {
    while (isRunning) {
      await round();
    }
  });

  return {
    kept,
    forgotten,
    violations,
    seen,
    acknowledged: () => kept.length + forgotten.length,
    async stop() {
      isRunning = false;
      await Promise.all(running);
    },
  };
}
