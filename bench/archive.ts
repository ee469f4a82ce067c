// Takes banks of each size through `astrocyte import` and `export`, and reports peak memory.
// Usage: node dist/bench/archive.js [SIZE...]    (Linux only; by default 10000 and 100000)
import assert from "node:assert";
import { type ChildProcessByStdio, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { AdminService } from "../gen/astrocyte/v1/admin_service_pb.js";
import { openChannel } from "./speed/server/channel.js";
import { digestRecords, MODEL, startEmbedder, writeArchive } from "./synthetic-archive.js";
import { waitUntilNone } from "./wait-until.js";

const MAIN = fileURLToPath(new URL("../src/cli/main.js", import.meta.url));
const PROBE = new URL("./memory-probe.js", import.meta.url).href;
const BANK = "bench";

const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [10_000, 100_000];
const folder = mkdtempSync(join(tmpdir(), "astrocyte-bench-"));
const embedder = await startEmbedder();
const config = join(folder, "astrocyte.yaml");
const embedding = { api_base: embedder.apiBase, model: MODEL };
writeFileSync(
  config,
  JSON.stringify({
    embedding_provider: "openai",
    embedding_provider_config: embedding,
    // A recall that gave up would leave the indexes half loaded.
    recall_arm_timeout_seconds: 120,
  }),
);

function start(name: string, args: string[]): ChildProcessByStdio<null, Readable, null> {
  return spawn(process.execPath, ["--expose-gc", "--import", PROBE, MAIN, ...args], {
    env: { ...process.env, MEMORY_REPORT: join(folder, name), ASTROCYTE_LOG_LEVEL: "warn" },
    stdio: ["ignore", "pipe", "inherit"],
  });
}

function waitForUrl(output: Readable): Promise<string> {
  return new Promise((resolve, reject) => {
    output.on("data", (text) => {
      const url = /listening on (http\S+)/.exec(String(text))?.[1];
      if (url !== undefined) {
        resolve(url);
      }
    });
    output.on("end", () => reject(new Error("The server did not start")));
  });
}

/** A backlog that is left would have the next server load its indexes, whatever it is asked. */
async function waitForBacklog(url: string): Promise<void> {
  const channel = openChannel(url);
  try {
    await waitUntilNone("The indexes did not catch up", async () => {
      const { jobs } = await channel.call(AdminService.method.listJobs, {});
      return jobs.filter(({ pendingCount }) => pendingCount > 0).map(({ name }) => name);
    });
  } finally {
    channel.close();
  }
}

function readReport(name: string): string {
  const { peakResident, peakLive } = JSON.parse(readFileSync(join(folder, name), "utf8"));
  return [peakResident, peakLive].map((bytes) => Math.round(bytes / 1e6)).join(" | ");
}

/** Runs one command against a server of its own, so that each peak is that command's. */
async function measure(size: number, step: string, args: string[]): Promise<void> {
  const dataDir = join(folder, `data-${size}`);
  const server = start("server", ["serve", "--port=0", "--data-dir", dataDir, "--config", config]);
  const stopped = once(server, "close");
  const url = await waitForUrl(server.stdout);
  const startedAt = performance.now();
  const cli = start("cli", [...args, "--bank", BANK, "--url", url]);
  cli.stdout.resume();
  const [code] = await once(cli, "close");
  await waitForBacklog(url).finally(() => server.kill("SIGTERM"));
  await stopped;
  assert.equal(code, 0, `${step} failed`);
  const seconds = Math.round((performance.now() - startedAt) / 1000);
  console.log(
    `| ${size} | ${step} | ${readReport("server")} | ${readReport("cli")} | ${seconds} |`,
  );
}

console.log("| Memories | Step | Server RSS | Server live | CLI RSS | CLI live | Seconds |");
try {
  for (const size of sizes) {
    const given = join(folder, `given-${size}.ama.jsonl`);
    const returned = join(folder, `returned-${size}.ama.jsonl`);
    await writeArchive(given, size);
    await measure(size, "import", ["import", given]);
    await measure(size, "export", ["export", returned, "--embeddings"]);
    // A recall on a fresh server loads the embedded indexes, and does next to nothing else.
    await measure(size, "one recall", ["recall", "Who sent crates to Lyon?", "--read-only"]);
    assert.equal(await digestRecords(returned), await digestRecords(given), "records differ");
    assert.equal(embedder.memoriesSeen(), 0, "the model was sent memories");
    console.log(`The ${Math.round(statSync(returned).size / 1e6)} MB came back the same.`);
  }
} finally {
  embedder.close();
  rmSync(folder, { recursive: true });
}
