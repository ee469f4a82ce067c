import type { Layout } from "../server/layout.js";
import { type Stage, settle, warmUpRecall } from "./scenario.js";

/** As near to nothing as can still answer a recall. It stands for a server's fixed costs. */
export const EMPTY_LAYOUT: Layout = { banks: 1, size: 10 };

/** The bytes of a fresh server whose banks are all in use, by what they are. */
async function weigh(stage: Stage, layout: Layout): Promise<Record<string, number>> {
  const target = await stage.start(layout);
  // Before any recall has added links and usage to what was retained.
  const stores = Object.entries(await target.storage.measure());
  await warmUpRecall(target, stage.options);
  await settle();
  const { ownBytes, totalBytes } = await target.server.resident();
  const live = await target.server.liveBytes();
  await target.stop();
  return {
    "resident with the query model": totalBytes,
    "resident, server alone": ownBytes,
    "live heap and buffers": live,
    ...Object.fromEntries(stores.map(([store, bytes]) => [`on disk in ${store}`, bytes])),
  };
}

/** What each memory costs, beyond a server that holds next to none. */
export async function measureSizing(stage: Stage): Promise<void> {
  const fixed = await weigh(stage, EMPTY_LAYOUT);
  for (const [name, value] of Object.entries(fixed)) {
    stage.addFigure(EMPTY_LAYOUT, { name, value, unit: "bytes" });
  }
  for (const layout of stage.layouts) {
    const added = layout.banks * layout.size - EMPTY_LAYOUT.size;
    for (const [name, bytes] of Object.entries(await weigh(stage, layout))) {
      const value = added > 0 ? (bytes - (fixed[name] ?? 0)) / added : undefined;
      stage.addFigure(layout, { name, value: bytes, unit: "bytes" });
      stage.addFigure(layout, { name: `${name}, a memory`, value, unit: "bytes" });
    }
  }
}
