import { once } from "node:events";
import { createReadStream, statSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { DEFAULT_MODEL } from "../../../src/providers/onnx/default-model.js";
import { modelFolder } from "../../support/model.js";
import { scratchFolder } from "../../support/scratch.js";
import { freePort } from "../../support/servers/local-process.js";
import { runCli } from "../run-cli.js";

/** Serves the real model's files, as the hub would. */
async function startMirror(): Promise<string> {
  const folder = await modelFolder();
  const server = createServer(({ url = "" }, response) => {
    createReadStream(join(folder, url.replace(/.*\/resolve\/main\//, ""))).pipe(response);
  });
  const port = await freePort();
  await once(server.listen(port, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
  });
  return `http://127.0.0.1:${port}`;
}

describe("astrocyte download-model", () => {
  it.each([
    ["the server's cache", [], join("astrocyte", "models", DEFAULT_MODEL.name)],
    ["a chosen folder", ["--dir", "chosen"], "chosen"],
  ])("fills %s, and prints where that is", async (_name, flags, place) => {
    const cwd = scratchFolder();
    const env = { HF_ENDPOINT: await startMirror(), XDG_CACHE_HOME: cwd, ASTROCYTE_MODEL_DIR: "" };

    const result = await runCli(["download-model", ...flags], { cwd, env });

    expect(result).toMatchObject({ code: 0, stdout: `${join(cwd, place)}\n` });
    for (const { path, bytes } of [DEFAULT_MODEL.tokenizer, DEFAULT_MODEL.weights]) {
      expect(statSync(join(cwd, place, path)).size).toBe(bytes);
    }
  });

  it("refuses to fill a cache that the server would not read", async () => {
    const cwd = scratchFolder();

    const result = await runCli(["download-model"], { cwd, env: { ASTROCYTE_MODEL_DIR: cwd } });

    expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining("--dir") });
  });
});
