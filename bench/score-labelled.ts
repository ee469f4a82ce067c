/* Scores tensions and categories on bench/labelled. Only the tuning pairs' mistakes are shown. */
import assert from "node:assert";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openProviders } from "../src/app/providers.js";
import { startMemory } from "../src/app/start-memory.js";
import { parseConfig } from "../src/config/schema.js";
import { prepareModel } from "../src/pipeline/embedding/ready-model.js";
import { mergeLayers } from "../src/policy/merge-layers.js";
import { createLogger } from "../src/telemetry/logger.js";
import { scoreCategories, scoreTensions } from "./labelled-sets.js";

const config = parseConfig({ data_dir: mkdtempSync(join(tmpdir(), "astrocyte-bench-")) });
const logger = createLogger({ level: "warn", format: "text" });
const providers = await openProviders(config, { logger });
assert("embedder" in providers);
const memory = await startMemory(config, providers, { logger, now: Date.now });
const model = await prepareModel(providers.embedder, new AbortController().signal);

const parts = process.argv.includes("--tuning-only")
  ? (["tuning"] as const)
  : (["tuning", "held-out"] as const);
for (const part of parts) {
  const { mistakes, ...score } = await scoreTensions(model, part, config.tension_threshold);
  console.log(`tensions, ${part}:`, score);
  if (part === "tuning") {
    console.log(mistakes.join("\n"));
  }
}
console.log("categories:", await scoreCategories(model, mergeLayers([config])));

await memory.close();
rmSync(config.data_dir, { recursive: true });
