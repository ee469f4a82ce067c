import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { arch, availableParallelism, cpus, loadavg, release, totalmem, type } from "node:os";
import { dirname } from "node:path";
import { DEFAULT_MODEL } from "../../../src/providers/onnx/default-model.js";
import type { Corpus } from "../corpus/corpus.js";
import type { Options } from "../options.js";

function outputOf(command: string, args: string[], cwd: string): string {
  const { status, stdout } = spawnSync(command, args, { cwd, encoding: "utf8" });
  return status === 0 ? stdout.trim() : "unknown";
}

/** The hardware, versions and inputs, as they are before anything is started. */
export function describeSetting(options: Options, corpus: Corpus): Record<string, string> {
  const folder = dirname(options.server);
  const version = outputOf(process.execPath, [options.server, "--version"], folder);
  const commit = outputOf("git", ["describe", "--always", "--dirty"], folder);
  const runtime: { version: string } = createRequire(import.meta.url)(
    "onnxruntime-node/package.json",
  );
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const processes = `one thread in each of ${options.workers} processes, and one for queries`;
  return {
    Command: ["npm run bench --", ...process.argv.slice(2)].join(" "),
    Date: new Date().toISOString(),
    Hardware: `${availableParallelism()} cores of ${cpus()[0]?.model}, ${memory}`,
    "Load average at the start": (loadavg()[0] ?? 0).toFixed(2),
    System: `${type()} ${release()} ${arch()}, Node ${process.versions.node}`,
    Astrocyte: `${version}, commit ${commit}`,
    Model: `${DEFAULT_MODEL.name}, quantized, on ONNX Runtime ${runtime.version}; ${processes}`,
    Corpus: corpus.description,
  };
}
