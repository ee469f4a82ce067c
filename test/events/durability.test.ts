import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { eventually } from "../support/eventually.js";
import { modelFolder } from "../support/model.js";
import { spawnServer } from "../support/server-process.js";
import { connectTo, makeFolder } from "../support/service.js";
import { startReceiver } from "./receiver.js";

it("loses no event when the server is killed during a delivery", async () => {
  await modelFolder();
  const folder = makeFolder();
  const receiver = await startReceiver();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  onTestFinished(receiver.close);
  const file = join(folder, "astrocyte.yaml");
  const hooks = { on_retain: [receiver.hook("/", { timeout_ms: 60_000 })] };
  writeFileSync(file, JSON.stringify({ hooks, embedding_provider_config: { workers: 1 } }));
  const options = { dataDir: join(folder, "data"), args: ["--config", file] };

  receiver.answers.set("/", () => (receiver.at("/").length < 7 ? 200 : undefined));
  const first = await spawnServer(options);
  onTestFinished(first.stop);
  const items = Array.from({ length: 20 }, (_, index) => ({
    content: `Parcel PX${index} has arrived`,
  }));
  const { results } = await connectTo(first.url).batchRetain({ bankId: "parcels", items });
  await eventually(() => receiver.at("/")).toHaveLength(8);
  first.process.kill("SIGKILL");
  expect(await first.exited).toBeNull();

  receiver.answers.clear();
  const second = await spawnServer(options);
  onTestFinished(second.stop);
  const idsByEvent = () => [
    ...new Map(
      receiver.taken("/").map(({ event_id, data }) => [event_id, data.memory_id]),
    ).values(),
  ];
  await eventually(idsByEvent).toEqual(results.map(({ memoryId }) => memoryId));
});
