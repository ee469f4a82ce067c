// Regenerates code from the protos: all of it, or only the targets that are named, such as `server`.
// With --check it changes nothing, and fails if what is committed is stale.
//
// Each file in generators/ is a target. It exports `folders`, which hold generated code and nothing
// else, and `generate(root)`, which writes them under `root`.
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, relative } from "node:path";
import { parseArgs } from "node:util";

const TARGETS = readdirSync(join(import.meta.dirname, "generators")).map((file) =>
  basename(file, ".js"),
);

function readTree(folder) {
  const files = new Map();
  if (!existsSync(folder)) {
    return files;
  }
  for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
    if (entry.isFile() && basename(entry.parentPath) !== "__pycache__") {
      const path = join(entry.parentPath, entry.name);
      files.set(relative(folder, path), readFileSync(path, "utf8"));
    }
  }
  return files;
}

function reportStaleFiles(freshFolder, folder) {
  const fresh = readTree(freshFolder);
  const committed = readTree(folder);
  for (const path of new Set([...fresh.keys(), ...committed.keys()])) {
    if (fresh.get(path) !== committed.get(path)) {
      console.error(`${join(folder, path)} is stale. Run \`npm run generate\`.`);
      process.exitCode = 1;
    }
  }
}

function replaceFolder(freshFolder, folder) {
  rmSync(folder, { recursive: true, force: true });
  cpSync(freshFolder, folder, { recursive: true });
}

const { values, positionals } = parseArgs({
  options: { check: { type: "boolean" } },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !TARGETS.includes(name));
if (unknown !== undefined) {
  console.error(`There is no target named ${unknown}. The targets are ${TARGETS.join(", ")}.`);
  process.exit(2);
}

const useOutput = values.check ? reportStaleFiles : replaceFolder;
for (const name of positionals.length > 0 ? positionals : TARGETS) {
  const { folders, generate } = await import(`./generators/${name}.js`);
  const scratch = mkdtempSync(join(tmpdir(), "astrocyte-gen-"));
  try {
    await generate(scratch);
    for (const folder of folders) {
      useOutput(join(scratch, folder), folder);
    }
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
