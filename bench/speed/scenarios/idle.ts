import { createTally } from "../load/tally.js";
import { waitUntilWhole } from "../server/ingest.js";
import { watchMemory } from "./memory-series.js";
import { type Stage, settle, type Target, warmUpRecall } from "./scenario.js";
import { EMPTY_LAYOUT } from "./sizing.js";

async function addMemory(stage: Stage, target: Target, moment: string): Promise<void> {
  const { ownBytes } = await target.server.resident();
  const figures = { "resident, server alone": ownBytes, live: await target.server.liveBytes() };
  for (const [name, value] of Object.entries(figures)) {
    stage.addFigure(target.layout, { name: `${moment}: ${name}`, value, unit: "bytes" });
  }
}

/** Uses every bank, leaves the servers alone, and sees what they still hold. */
export async function measureIdle(stage: Stage): Promise<void> {
  const { options } = stage;
  const targets: Target[] = [];
  for (const layout of [EMPTY_LAYOUT, ...stage.layouts]) {
    targets.push(await stage.start(layout));
  }
  for (const target of targets) {
    await warmUpRecall(target, options);
    await settle();
    await addMemory(stage, target, "in use");
  }
  const series = await Promise.all(
    targets.map(({ server }) => watchMemory(server, options.idleSeconds)),
  );
  for (const [index, target] of targets.entries()) {
    stage.addMemorySeries(target.layout, series[index] ?? []);
    await addMemory(stage, target, `idle for ${options.idleSeconds} s`);
    const tally = createTally();
    await tally.call(() => waitUntilWhole(target.channel));
    const timing = { operation: "first whole recall afterwards", callers: 1, ...tally.summary() };
    stage.addTiming(target.layout, { subject: "Astrocyte", ...timing });
  }
}
