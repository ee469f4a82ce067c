import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { eventually } from "../support/eventually.js";
import { modelFolder } from "../support/model.js";
import { spawnServer } from "../support/server-process.js";
import { lacksRedis, startRedis } from "../support/servers/redis.js";
import { connectTo, makeFolder } from "../support/service.js";
import { issue, startGitHub } from "./github-server.js";
import { deliver, NO_DEDUP, SECRET, textsIn } from "./sources.js";

const TEXTS = Array.from({ length: 40 }, (_, index) => `Message ${index}`).sort();

it.skipIf(lacksRedis)("loses no message to SIGKILL, and stores none twice", async () => {
  const [redis, github, folder] = [await startRedis(), await startGitHub(), makeFolder()];
  onTestFinished(async () => {
    github.close();
    await redis.close();
    rmSync(folder, { recursive: true });
  });
  const app = github.repository("app");
  app.issues = Array.from({ length: 8 }, (_, number) => issue(number, number));
  // The poll is caught between two pages, and the stream between a commit and its acknowledgement.
  app.intercept = (count) => (count === 2 ? new Promise(() => {}) : undefined);
  await redis.client.acl("SETUSER", "default", "-xack");
  await Promise.all(TEXTS.map((text) => redis.client.xadd("in", "*", "text", text)));
  const file = join(folder, "astrocyte.yaml");
  const sources = {
    app: github.source("app"),
    stream: { type: "stream", url: redis.url, topic: "in", target_bank: "stream" },
    hook: { type: "webhook", auth: { secret: SECRET }, target_bank: "hook" },
  };
  const embedding_provider_config = { model_dir: await modelFolder(), workers: 1 };
  writeFileSync(file, JSON.stringify({ ...NO_DEDUP, embedding_provider_config, sources }));
  const options = { dataDir: join(folder, "data"), args: ["--config", file] };

  const first = await spawnServer(options);
  onTestFinished(() => first.stop());
  await eventually(() => app.requests.length).toBe(2);
  await eventually(() => textsIn(connectTo(first.url), "stream")).toHaveLength(32);
  const sent = TEXTS.map((text) => deliver(first.url, "hook", { text }));
  await Promise.any(sent);
  first.process.kill("SIGKILL");
  const replies = await Promise.allSettled(sent);
  await first.exited;
  expect(await redis.countPending("in")).toBe(32);

  await redis.client.acl("SETUSER", "default", "+xack");
  const second = await spawnServer(options);
  onTestFinished(() => second.stop());
  const client = connectTo(second.url);
  const answered = TEXTS.filter((_, index) => replies[index]?.status === "fulfilled");
  expect(await textsIn(client, "hook")).toEqual(expect.arrayContaining(answered));
  await Promise.all(TEXTS.map((text) => deliver(second.url, "hook", { text })));
  expect(await textsIn(client, "hook")).toEqual(TEXTS);
  await eventually(() => textsIn(client, "stream")).toEqual(TEXTS);
  await eventually(() => redis.countPending("in")).toBe(0);
  await eventually(() => textsIn(client, "app")).toHaveLength(8);
  expect(app.requests[2]?.url.search).toBe(app.requests[1]?.url.search);

  await second.stop();
  expect(await second.exited).toBe(0);
  expect(second.output().match(/source_stopped/g)).toHaveLength(3);
});
