import { type ChildProcess, exec, spawn } from "node:child_process";
import { once } from "node:events";
import { cp, mkdir, readdir, readFile, symlink, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { expect, it, onTestFinished } from "vitest";
import { modelFolder } from "../../support/model.js";
import { PATIENTLY, residentKilobytes, temporaryFolder } from "./test-embedder.js";

const ROOT = join(import.meta.dirname, "../../..");
const run = promisify(exec);

/** Copies the build into `folder`, with every package but ONNX Runtime. */
async function copyWithoutRuntime(folder: string): Promise<string> {
  const copy = join(folder, "astrocyte");
  await mkdir(join(copy, "node_modules"), { recursive: true });
  for (const name of ["dist", "proto", "package.json"]) {
    await cp(join(ROOT, name), join(copy, name), { recursive: true });
  }
  for (const name of await readdir(join(ROOT, "node_modules"))) {
    if (!name.startsWith("onnxruntime")) {
      await symlink(join(ROOT, "node_modules", name), join(copy, "node_modules", name));
    }
  }
  return copy;
}

interface Outcome {
  readonly host: ChildProcess;
  readonly pids: number[];
  readonly dimensions?: number;
  readonly error?: string;
}

async function embedIn(root: string): Promise<Outcome> {
  const args = [join(import.meta.dirname, "embedding-host.js"), root, await modelFolder()];
  const host = spawn(process.execPath, args, { stdio: ["pipe", "pipe", "inherit"] });
  onTestFinished(() => void host.kill("SIGKILL"));
  const [line] = await once(createInterface(host.stdout), "line");
  return { host, ...JSON.parse(line) };
}

it("embeds offline after an install that ran no scripts", async () => {
  const folder = await temporaryFolder();
  const { optionalDependencies } = JSON.parse(await readFile(join(ROOT, "package.json"), "utf8"));
  const dependencies = { "onnxruntime-node": optionalDependencies["onnxruntime-node"] };
  await writeFile(join(folder, "package.json"), JSON.stringify({ dependencies }));
  await run("npm install --prefix . --ignore-scripts --prefer-offline --no-audit", { cwd: folder });
  expect(await embedIn(await copyWithoutRuntime(folder))).toMatchObject({ dimensions: 384 });
});

it("says what to install when ONNX Runtime is absent", async () => {
  const { error } = await embedIn(await copyWithoutRuntime(await temporaryFolder()));
  expect(error).toMatch(/onnxruntime-node is not installed.*npm install/);
});

it("leaves no process behind when its host is killed", async () => {
  const { host, pids } = await embedIn(ROOT);
  host.kill("SIGKILL");
  await expect.poll(() => pids.map(residentKilobytes), PATIENTLY).toEqual([0, 0]);
});
