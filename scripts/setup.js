// Makes a clone runnable: installs the locked dependencies when they are missing or stale, then
// builds. It runs before anything is installed, so it uses only Node's own modules.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const root = join(import.meta.dirname, "..");
const stampFile = join(root, "node_modules", ".astrocyte-installed");

function run(command) {
  // Standard output stays free for whatever runs after the setup.
  const result = spawnSync(command, { cwd: root, shell: true, stdio: ["ignore", 2, 2] });
  if (result.status !== 0) {
    console.error(`Setup stopped: \`${command}\` failed.`);
    process.exit(result.status ?? 1);
  }
}

// Native addons are built for one Node ABI, so a change of Node also calls for a new install.
const stamp = createHash("sha256")
  .update(readFileSync(join(root, "package-lock.json")))
  .update(process.versions.modules)
  .digest("hex");

if (!existsSync(stampFile) || readFileSync(stampFile, "utf8") !== stamp) {
  console.error("Installing dependencies. This takes a few minutes if SQLite must be compiled.");
  run("npm ci --include=dev --no-audit");
  writeFileSync(stampFile, stamp);
}
run("npm run --silent build");
