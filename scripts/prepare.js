// npm's `prepare`: builds afresh before the package is packed, or installed from a git URL.
// It may run before anything is installed, so it uses only Node's own modules.
import { spawnSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";

const root = join(import.meta.dirname, "..");
const { env } = process;
const has = (path) => existsSync(join(root, path));

function stop(message) {
  console.error(message);
  process.exit(1);
}

/** The settings of the npm that called this are not those of the clone's own commands. */
const INHERITED = /^npm_config_(global|location|allow_scripts|dry_run|json)$/;

function run(command) {
  const variables = Object.entries(env).filter(([name]) => !INHERITED.test(name));
  // `npm pack` prints its result on standard output.
  const options = { cwd: root, shell: true, stdio: ["ignore", 2, 2] };
  if (spawnSync(command, { ...options, env: Object.fromEntries(variables) }).status !== 0) {
    stop(`The build stopped: \`${command}\` failed.`);
  }
}

function build() {
  // Whatever an earlier build left of a deleted source would be shipped.
  for (const folder of ["src", "gen"]) {
    rmSync(join(root, "dist", folder), { recursive: true, force: true });
  }
  run("npm run --silent build -- --project tsconfig.package.json");
}

// npm sets this variable while it installs a git URL's own dependencies, in a temporary clone.
const isGlobalFromGit = env._PACOTE_NO_PREPARE_ !== undefined && env.npm_config_global === "true";
if (isGlobalFromGit && env.npm_config_install_links !== "true") {
  stop(
    "To install from a git URL globally, add --install-links. Without it, npm links to a clone that it then deletes.",
  );
}

if (!has("node_modules")) {
  run("npm ci --include=dev --ignore-scripts --no-audit");
}
if (env.npm_command === "exec" && has("dist")) {
  // `npx astrocyte` in a clone must not take the build away from a server that is running.
  process.exit(0);
}
// TypeScript itself is no sign of the development dependencies: Qdrant's client has it as a peer.
if (has("node_modules/@types/pg")) {
  build();
} else if (["install", "ci"].includes(env.npm_command)) {
  console.error("Not building, since the development dependencies were left out.");
} else {
  stop("The build needs the development dependencies. Run `npm ci --include=dev`.");
}
