import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, it } from "vitest";
import { runProgram } from "../support/run-program.js";
import { scratchFolder } from "../support/scratch.js";
import { copyCheckout } from "./checkout.js";
import { expectToServe } from "./installed-program.js";

/** Each install may compile SQLite twice, so only .ci/slow-tools asks for them. */
const isWanted = process.env.ASTROCYTE_TEST_REQUIRE_TOOLS === "1";
const TIMEOUT_MS = 1_800_000;

/** The one dependency that cannot work without its install script. */
const NEEDS_SCRIPT = "better-sqlite3";

async function packFreshClone(): Promise<string> {
  const clone = scratchFolder();
  await copyCheckout(clone);
  const tarball = await runProgram("npm", ["pack", "--silent"], { cwd: clone });
  return join(clone, tarball.trim());
}

async function makeRepository(): Promise<string> {
  const cwd = scratchFolder();
  await copyCheckout(cwd);
  const author = ["-c", "user.name=Test", "-c", "user.email=test@example.org"];
  await runProgram("git", ["init", "--quiet"], { cwd });
  await runProgram("git", ["add", "--all"], { cwd });
  await runProgram("git", [...author, "commit", "--quiet", "--message=Test"], { cwd });
  return `git+${pathToFileURL(cwd).href}`;
}

async function installInProject(source: string): Promise<string> {
  const cwd = scratchFolder();
  // Denying the others shows that the documented allowance is enough.
  const allowScripts = { [NEEDS_SCRIPT]: true, usearch: false, protobufjs: false };
  writeFileSync(join(cwd, "package.json"), JSON.stringify({ private: true, allowScripts }));
  await runProgram("npm", ["install", "--no-audit", source], { cwd });
  return join(cwd, "node_modules", ".bin", "astrocyte");
}

async function installGlobally(source: string, flags: readonly string[] = []): Promise<string> {
  const prefix = scratchFolder();
  const args = ["install", "--global", "--prefix", prefix, `--allow-scripts=${NEEDS_SCRIPT}`];
  await runProgram("npm", [...args, ...flags, source], { cwd: prefix });
  return join(prefix, "bin", "astrocyte");
}

describe.skipIf(!isWanted)("installed outside the checkout", { timeout: TIMEOUT_MS }, () => {
  it("serves from a tarball, in a project", async () => {
    await expectToServe(await installInProject(await packFreshClone()));
  });

  it("serves from a tarball, globally", async () => {
    await expectToServe(await installGlobally(await packFreshClone()));
  });

  it("serves from a git URL, in a project", async () => {
    await expectToServe(await installInProject(await makeRepository()));
  });

  it("serves from a git URL, globally", async () => {
    await expectToServe(await installGlobally(await makeRepository(), ["--install-links"]));
  });
});
