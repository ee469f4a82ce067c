import { writeFileSync } from "node:fs";
import { Code, ConnectError } from "@connectrpc/connect";
import { describe, expect, it, onTestFinished } from "vitest";
import { createPlugins } from "../../../src/app/plugins.js";
import { parseConfig } from "../../../src/config/schema.js";
import { answering, CALLS } from "./calls.js";
import { SAMPLE_MODULE, scratchPath } from "./plugin-process.js";
import { logger, scriptPlugin } from "./scripted-plugin.js";

const [RERANK, rerank] = CALLS.reranker;

function chooseReranker(name: string, section: Record<string, unknown> = {}) {
  const plugins = createPlugins(parseConfig({}), logger);
  onTestFinished(plugins.close);
  return plugins.choose({ kind: "reranker", name, section, key: "reranker_provider_config" });
}

describe("a configured plugin", () => {
  it.each([
    [Code.Unavailable, 3],
    [Code.Internal, 1],
  ])("that fails with status %i is asked %i times", async (code, expected) => {
    let calls = 0;
    const { plugin } = await scriptPlugin(
      answering(RERANK, () => {
        calls++;
        throw new ConnectError("busy", code);
      }),
    );
    await expect(rerank(await chooseReranker("plugin", { address: plugin.label }))).rejects.toThrow(
      "busy",
    );
    expect(calls).toBe(expected);
  });

  it("that is a module has what it throws reported", async () => {
    const path = scratchPath("throwing.mjs");
    writeFileSync(
      path,
      `import create from ${JSON.stringify(SAMPLE_MODULE)};
      const rerank = () => { throw new Error("the model file is gone"); };
      export const throwing = async () => ({
        routes: (router) => create({}).routes({
          service: (service, methods) => router.service(service, { ...methods, rerank }),
        }),
      });`,
    );
    const plugin = await chooseReranker(`${path}:throwing`);
    await expect(rerank(plugin)).rejects.toThrow("the model file is gone");
  });
});
