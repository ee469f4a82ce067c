// Regenerates gen/ from the protos. With --check it changes nothing, and fails if gen/ is stale.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";

function readTree(folder) {
  const files = new Map();
  for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
    if (entry.isFile()) {
      const path = join(entry.parentPath, entry.name);
      files.set(relative(folder, path), readFileSync(path, "utf8"));
    }
  }
  return files;
}

function findStaleFiles() {
  const scratch = mkdtempSync(join(tmpdir(), "astrocyte-gen-"));
  try {
    execFileSync("buf", ["generate", "--output", scratch], { stdio: "inherit" });
    const fresh = readTree(join(scratch, "gen"));
    const committed = readTree("gen");
    const paths = new Set([...fresh.keys(), ...committed.keys()]);
    return [...paths].filter((path) => fresh.get(path) !== committed.get(path));
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

if (process.argv.includes("--check")) {
  for (const path of findStaleFiles()) {
    console.error(`gen/${path} is stale. Run \`npm run generate\`.`);
    process.exitCode = 1;
  }
} else {
  execFileSync("buf", ["generate"], { stdio: "inherit" });
}
