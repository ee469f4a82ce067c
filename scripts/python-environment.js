// Virtual environments for the generators, checks and tests. Each is made once, under .cache/python.
import { execFile, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";

const ROOT = resolve(import.meta.dirname, "..");
const CACHE = join(ROOT, ".cache", "python");

/** It installs in seconds what takes pip minutes. */
const UV_VERSION = "0.13.15";

const run = promisify(execFile);

/** Whether `python3` is one that the SDK supports, and can make virtual environments. */
export function hasPython() {
  const probe = "import ensurepip, sys, venv; sys.exit(sys.version_info < (3, 10))";
  return spawnSync("python3", ["-c", probe]).status === 0;
}

/** Fills a folder aside and then moves it into place, so that no process sees half of one. */
async function buildOnce(name, build) {
  const folder = join(CACHE, name);
  if (existsSync(folder)) {
    return folder;
  }
  mkdirSync(CACHE, { recursive: true });
  const scratch = mkdtempSync(`${folder}.part-`);
  try {
    await build(scratch);
    renameSync(scratch, folder);
  } catch (error) {
    // Another process may have finished first.
    if (!existsSync(folder)) {
      throw error;
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return folder;
}

/** Runs uv, which is installed on first use. */
export async function uv(...args) {
  const folder = await buildOnce(`uv-${UV_VERSION}`, async (scratch) => {
    if (!hasPython()) {
      throw new Error("This needs python3, version 3.10 or later, with its venv module.");
    }
    await run("python3", ["-m", "venv", scratch]);
    await run(join(scratch, "bin", "pip"), ["install", "--quiet", `uv==${UV_VERSION}`]);
  });
  const env = { ...process.env, UV_PYTHON_DOWNLOADS: "never" };
  await run(join(folder, "bin", "uv"), ["--quiet", ...args], { cwd: ROOT, env });
}

/** Makes an environment in `folder` with only `requirements`, which are arguments for pip. */
export async function createEnvironment(folder, requirements) {
  await uv("venv", "--relocatable", "--python", "python3", folder);
  await uv("pip", "install", "--python", folder, ...requirements);
  return join(folder, "bin");
}

/**
 * Returns the `bin` folder of an environment with `packages`, such as `ruff==0.17.8`, and with
 * `projects`: folders of this repository, such as `sdk/python`, whose source is used in place.
 * A change to either list, or to a project's pyproject.toml, makes a new environment.
 */
export async function pythonEnvironment(name, { packages = [], projects = [] }) {
  const paths = projects.map((project) => join(ROOT, project));
  const manifests = paths.map((path) => readFileSync(join(path, "pyproject.toml"), "utf8"));
  const digest = createHash("sha256").update(JSON.stringify([packages, paths, manifests]));
  const requirements = [...packages, ...paths.flatMap((path) => ["--editable", path])];
  const folder = await buildOnce(`${name}-${digest.digest("hex").slice(0, 8)}`, (scratch) =>
    createEnvironment(scratch, requirements),
  );
  return join(folder, "bin");
}
