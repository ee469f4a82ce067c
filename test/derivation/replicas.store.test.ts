import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { bankOn } from "../support/bank.js";
import { eventually } from "../support/eventually.js";
import { adminOf, bankWith } from "../support/policy.js";
import { spawnServer } from "../support/server-process.js";
import { connectTo, makeFolder, startTestService } from "../support/service.js";
import { isAvailable, type Stack, selectStack, stackConfig } from "../support/stack.js";
import {
  contradictAll,
  createRunningClock,
  derivedTexts,
  echo,
  jobsOf,
  joinAll,
  llmConfig,
  paused,
  settled,
  startScriptedLlm,
} from "./deriving-service.js";

const STACK: Stack = { ledger: "postgres" };

async function setScene() {
  selectStack(STACK);
  const { script, server } = await startScriptedLlm();
  const dataDir = makeFolder();
  onTestFinished(async () => {
    await server.close();
    rmSync(dataDir, { recursive: true });
  });
  const config = {
    ...(await stackConfig(dataDir)),
    ...llmConfig(server),
    embedding_provider: "openai",
    embedding_provider_config: { api_base: server.apiBase },
  };
  async function startReplica(now: () => number) {
    const replica = await startTestService({ dataDir, config, now });
    onTestFinished(replica.close);
    return replica;
  }
  return { script, server, dataDir, config, startReplica };
}

describe.skipIf(!isAvailable(STACK))("derivation on two replicas", () => {
  it("finishes the job of a worker that dies in the middle of it, and each fact appears once", async () => {
    const { script, server, dataDir, config, startReplica } = await setScene();
    const model = paused(echo);
    script.extract = model.reply;
    const file = join(dataDir, "astrocyte.yaml");
    writeFileSync(file, JSON.stringify(config));
    const doomed = await spawnServer({ args: ["--config", file] });
    onTestFinished(doomed.stop);
    const texts = ["The kiln fires on Mondays.", "Ada keeps bees."];
    await connectTo(doomed.url).retain({ bankId: "shop", content: texts.join(" ") });
    await model.reached();

    let aheadMs = 0;
    const survivor = await startReplica(() => Date.now() + aheadMs);
    const bank = bankOn(survivor, "shop");
    doomed.process.kill("SIGKILL");
    await doomed.exited;
    expect(await jobsOf(survivor, bank)).toMatchObject([{ state: "running", attempts: 1 }]);
    aheadMs = 60_000;
    await settled(survivor, bank);
    expect(await derivedTexts(bank)).toEqual(texts);
    expect(server.chatRequests).toHaveLength(2);
  });

  it("shares the work and the caps, and erases all of it", async () => {
    const { script, server, startReplica } = await setScene();
    Object.assign(script, { supersede: contradictAll, consolidate: joinAll });
    const { now } = createRunningClock();
    const [first, second] = await Promise.all([startReplica(now), startReplica(now)]);
    const admin = adminOf(second);
    const bank = await bankWith(first, { derivation: { bank_tokens_per_day: 2000 } });
    const { bankId } = bank;
    const texts = ["The depot is in Lyon", "The depot moved to Ghent", "The depot stores timber"];
    await bank.retainAll(texts);
    const problems = async () => (await jobsOf(second, bank)).map((job) => job.problem);
    await eventually(async () => (await problems()).join()).toContain("bank_tokens_per_day");
    expect(server.chatRequests.length).toBeLessThan(3);

    await admin.configureBank({ bankId, settings: {} });
    await eventually(async () => {
      const { jobs } = await admin.listJobs({});
      for (const { name } of jobs.filter((job) => job.name.startsWith("derive:"))) {
        await admin.runJob({ name });
      }
      return problems();
    }).toEqual([]);
    const { usage } = await admin.listLlmUsage({ bankId });
    expect(usage.find((row) => row.purpose === "extract")).toMatchObject({ calls: 3 });
    expect(await derivedTexts(bank)).toEqual(
      expect.arrayContaining([...texts, expect.stringContaining(", and ")]),
    );
    expect(await admin.retryDerivations({})).toMatchObject({ retriedCount: 0 });
    expect(await admin.deleteBank({ bankId })).toMatchObject({ deletedCount: 3 });
  });
});
