// Checks that imports between the folders of src/ point inwards. Biome checks for cycles of files.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";

const FOUNDATION = ["text", "errors", "telemetry", "spi"];
const CORE = [...FOUNDATION, "config", "ledger", "pipeline", "jobs", "policy", "access"];

/** What each folder may import, besides itself, gen/ and packages. */
const ALLOWED = {
  text: [],
  errors: ["text"],
  telemetry: ["text", "errors", "spi"],
  spi: [],
  config: FOUNDATION,
  postgres: FOUNDATION,
  outbound: FOUNDATION,
  providers: [...FOUNDATION, "postgres"],
  ledger: [...FOUNDATION, "postgres"],
  pipeline: [...FOUNDATION, "ledger"],
  jobs: [...FOUNDATION, "ledger", "pipeline", "config", "policy"],
  policy: [...FOUNDATION, "config", "ledger"],
  access: [...FOUNDATION, "config", "ledger"],
  conformance: [...FOUNDATION, "outbound"],
  memory: CORE,
  events: [...CORE, "memory"],
  analytics: [...CORE, "memory"],
  admin: [...CORE, "analytics", "memory"],
  server: [...FOUNDATION, "config", "access", "memory", "admin"],
  ingest: [...CORE, "memory", "server"],
  metrics: [...CORE, "analytics", "memory", "server"],
  app: [
    ...CORE,
    "ingest",
    "metrics",
    "events",
    "analytics",
    "outbound",
    "conformance",
    "providers",
    "memory",
    "admin",
    "server",
  ],
  cli: [...FOUNDATION, "config", "access", "memory", "admin", "app"],
};

const RELATIVE_IMPORT = /(?:from|import)\s*\(?\s*"(\.[^"]*)"/g;
const sourceRoot = process.argv[2] ?? "src";

function folderOf(path) {
  return relative(sourceRoot, path).split(sep)[0];
}

function findProblems(file) {
  const folder = folderOf(file);
  if (!Object.hasOwn(ALLOWED, folder)) {
    return [`${file}: its folder has no entry in scripts/check-imports.js`];
  }
  const problems = [];
  for (const [, specifier] of readFileSync(file, "utf8").matchAll(RELATIVE_IMPORT)) {
    const target = folderOf(join(dirname(file), specifier));
    const isGenerated = target === ".." && specifier.includes("/gen/");
    if (!isGenerated && target !== folder && !ALLOWED[folder].includes(target)) {
      problems.push(`${file}: ${folder}/ may not import ${specifier}`);
    }
  }
  return problems;
}

const problems = readdirSync(sourceRoot, { recursive: true })
  .filter((name) => name.endsWith(".ts"))
  .flatMap((name) => findProblems(join(sourceRoot, name)));
for (const problem of problems) {
  console.error(problem);
  process.exitCode = 1;
}
