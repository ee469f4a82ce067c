// Imports into a server in this process, and then drops its embedded indexes to see what is left.
// Usage: node --expose-gc dist/bench/archive-indexes.js [SIZE]
import assert from "node:assert";
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import type { Providers } from "../src/app/providers.js";
import { startService } from "../src/app/start-service.js";
import { parseConfig } from "../src/config/schema.js";
import { createLogger } from "../src/telemetry/logger.js";
import { measureLive } from "./live-memory.js";
import { MODEL, startEmbedder, writeArchive } from "./synthetic-archive.js";

const MAIN = fileURLToPath(new URL("../src/cli/main.js", import.meta.url));

function report(moment: string): void {
  console.log(`${moment}: ${Math.round(measureLive() / 1e6)} MB live`);
}

const folder = mkdtempSync(join(tmpdir(), "astrocyte-bench-"));
const archive = join(folder, "given.ama.jsonl");
await writeArchive(archive, Number(process.argv[2] ?? 25_000));
const embedder = await startEmbedder();
const config = parseConfig({
  deployment: { port: 0 },
  data_dir: folder,
  embedding_provider: "openai",
  embedding_provider_config: { api_base: embedder.apiBase, model: MODEL },
});
let providers: Providers | undefined;
const service = await startService(config, {
  logger: createLogger({ level: "warn", format: "text" }),
  adaptProviders(opened) {
    providers = opened;
    return opened;
  },
});
try {
  assert(providers);
  report("Before the import");
  await promisify(execFile)(process.execPath, [MAIN, "import", archive, "--url", service.url]);
  report("After it");
  await Promise.all(
    [providers.vectors, providers.keywords, providers.graph].map((store) => store?.close()),
  );
  report("With the indexes dropped");
} finally {
  await service.close();
  embedder.close();
  rmSync(folder, { recursive: true });
}
