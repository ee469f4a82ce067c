import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { beforeEach, expect, it, onTestFinished, vi } from "vitest";
import { checkSources } from "../../src/app/check-sources.js";
import { openProviders } from "../../src/app/providers.js";
import { loadConfig } from "../../src/config/load-config.js";
import type { Config } from "../../src/config/schema.js";
import { createLogger } from "../../src/telemetry/logger.js";
import { makeAuthority } from "../support/certificates.js";
import { codeBlocksOf, listPages } from "../support/markdown.js";
import { scratchFolder } from "../support/scratch.js";

const { ALL_CHECKED } = vi.hoisted(() => ({ ALL_CHECKED: "Every setting was accepted" }));

// A start checks each provider's section and then opens the ledger. Stopping it there means that
// no address in an example is contacted.
vi.mock("../../src/app/open-ledger.js", async (importOriginal) => {
  const original = await importOriginal<typeof import("../../src/app/open-ledger.js")>();
  return {
    ...original,
    async openLedger(config: Config) {
      original.chooseLedger(config);
      throw new Error(ALL_CHECKED);
    },
  };
});

/** A block for another program starts with a comment that names its file. */
const OTHER_FILE = /^# (?!astrocyte\.yaml)\S+\.ya?ml\n/;
const RELATIVE_PEM_FILE = /_file: (\w[\w/-]*\.(?:crt|pem|key))/g;
const MODULE = /: (\.\/[\w-]+\.js)/g;

const VARIABLES: Record<string, string> = {
  DATABASE_URL: "postgresql://db.example.org/memories",
  REDIS_URL: "redis://redis.example.org",
};
const ANY_SECRET = "a-secret-of-at-least-thirty-two-bytes";

const authority = await makeAuthority("example");

const examples = listPages().flatMap((page) =>
  codeBlocksOf(page)
    .filter(({ language }) => language === "yaml")
    .map(({ text }, index) => ({ name: `${page}, example ${index + 1}`, yaml: text }))
    .filter(({ yaml }) => !OTHER_FILE.test(yaml)),
);

function capturesOf(text: string, pattern: RegExp): string[] {
  return [...text.matchAll(pattern)].map(([, capture = ""]) => capture);
}

/** Saves an example with the files that it names, and starts as far as its settings are checked. */
async function check(yaml: string): Promise<never> {
  writeFileSync("astrocyte.yaml", yaml);
  for (const path of capturesOf(yaml, RELATIVE_PEM_FILE)) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, path.endsWith(".key") ? authority.key : authority.cert);
  }
  writeFileSync("package.json", JSON.stringify({ type: "module" }));
  for (const path of capturesOf(yaml, MODULE)) {
    writeFileSync(path, "export default () => ({ routes() {} });");
  }
  const required = capturesOf(yaml, /\$\{(\w+)\}/g);
  const env = Object.fromEntries(required.map((name) => [name, VARIABLES[name] ?? ANY_SECRET]));
  const { config, warnings } = loadConfig({ env });
  expect(warnings).toEqual([]);
  checkSources(config);
  await openProviders(config, { logger: createLogger({ level: "error", format: "text" }) });
  throw new Error("The ledger was not asked for");
}

beforeEach(() => {
  const startFolder = process.cwd();
  process.chdir(scratchFolder());
  onTestFinished(() => process.chdir(startFolder));
});

it.each(examples)("accepts $name", async ({ yaml }) => {
  await expect(check(yaml)).rejects.toThrow(ALL_CHECKED);
});

it("would notice a misspelt key in a provider's own section", async () => {
  const yaml = "graph_store: neo4j\ngraph_store_config: { url: bolt://graph.example.org }\n";

  await expect(check(yaml)).rejects.toThrow("graph_store_config.url is not a known key");
});
