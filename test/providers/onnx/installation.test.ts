import { type ChildProcess, exec, spawn } from "node:child_process";
import { once } from "node:events";
import { cp, mkdir, readdir, readFile, symlink, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { expect, it, onTestFinished } from "vitest";
import { modelFolder } from "../../support/model.js";
import { connectTo } from "../../support/service.js";
import { PATIENTLY, residentKilobytes, temporaryFolder } from "./test-embedder.js";

const ROOT = join(import.meta.dirname, "../../..");
const LISTENING = /listening on (http:\S+)\s/;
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

it("serves by keyword, and says why, when ONNX Runtime is absent", async () => {
  const copy = await copyWithoutRuntime(await temporaryFolder());
  const args = ["dist/src/cli/main.js", "serve", "--port", "0", "--data-dir", "data"];
  const server = spawn(process.execPath, args, {
    cwd: copy,
    env: { ASTROCYTE_MODEL_DIR: await modelFolder() },
  });
  const ended = once(server, "close");
  let output = "";
  for (const stream of [server.stdout, server.stderr]) {
    stream.on("data", (text) => {
      output += text;
    });
  }
  try {
    await expect.poll(() => output, PATIENTLY).toMatch(LISTENING);
    const client = connectTo(LISTENING.exec(output)?.[1] ?? "");
    await client.retain({ bankId: "pottery", content: "The kiln fires on Mondays" });
    const { hits, degraded } = await client.recall({ bankId: "pottery", query: "kiln" });
    expect(hits.map((hit) => hit.text)).toEqual(["The kiln fires on Mondays"]);
    expect(degraded).toContain("semantic");
    expect(output).toContain("onnxruntime-node is not installed");
  } finally {
    server.kill("SIGKILL");
    await ended;
  }
});

it("leaves no process behind when its host is killed", async () => {
  const { host, pids } = await embedIn(ROOT);
  host.kill("SIGKILL");
  await expect.poll(() => pids.map(residentKilobytes), PATIENTLY).toEqual([0, 0]);
});
