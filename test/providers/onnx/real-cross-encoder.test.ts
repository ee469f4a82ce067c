import { execFile } from "node:child_process";
import { copyFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { z } from "zod";
import { PASSAGES } from "../../../src/conformance/passages.js";
import { ODD_TEXTS } from "../../../src/conformance/provider-checks.js";
import { RERANKER_CHECKS } from "../../../src/conformance/reranker-suite.js";
import { createOnnxReranker } from "../../../src/providers/onnx/onnx-reranker.js";
import { onnxRerankerOptionsSchema } from "../../../src/providers/onnx/options.js";
import { createLogger } from "../../../src/telemetry/logger.js";
import { describeConformance } from "../../support/conformance.js";
import { pythonEnvironment } from "../../support/python.js";
import { makeFolder } from "../../support/service.js";

/** For gigabytes of torch, and then the model. */
const INSTALL_LIMIT_MS = 1_800_000;

const MODEL = "cross-encoder/ms-marco-MiniLM-L6-v2";
const LONG = PASSAGES.join(" ").repeat(30);
const QUERIES = ["Which medicine did a doctor order?", "Combien ça coûte ?", LONG];
const TEXTS = [...PASSAGES, ...ODD_TEXTS, "The physician prescribed antibiotics.", LONG];

const SCORE_IN_PYTHON = `
import json, sys, torch
from sentence_transformers import CrossEncoder
queries, texts = json.loads(sys.argv[2])
model = CrossEncoder(sys.argv[1], activation_fn=torch.nn.Identity())
print(json.dumps(model.predict([(query, text) for query in queries for text in texts]).tolist()))
`;

const run = promisify(execFile);
const isWanted = process.env.ASTROCYTE_TEST_REQUIRE_TOOLS === "1";

function open(folder: string) {
  const logger = createLogger({ level: "warn", format: "text" });
  return createOnnxReranker(onnxRerankerOptionsSchema.parse({ model_dir: folder }), logger);
}

describe.runIf(isWanted)("an exported cross-encoder (run by .ci/slow-tools)", () => {
  const folders = { quantized: "", full: "" };
  let expected: number[];

  beforeAll(async () => {
    folders.quantized = makeFolder();
    folders.full = makeFolder();
    const bin = await pythonEnvironment("cross-encoder-export", {
      packages: ["sentence-transformers==6.3.0", "onnx==1.24.0", "onnxruntime==1.32.0"],
    });
    const python = join(bin, "python");
    await run(python, ["scripts/export-cross-encoder.py", MODEL, folders.quantized]);
    for (const name of ["tokenizer.json", "model.onnx"]) {
      copyFileSync(join(folders.quantized, name), join(folders.full, name));
    }
    const input = JSON.stringify([QUERIES, TEXTS]);
    const { stdout } = await run(python, ["-c", SCORE_IN_PYTHON, MODEL, input]);
    expected = z.array(z.number()).parse(JSON.parse(stdout));
  }, INSTALL_LIMIT_MS);

  afterAll(() => {
    for (const folder of Object.values(folders)) {
      rmSync(folder, { recursive: true, force: true });
    }
  });

  test.for([
    ["full", 0.001],
    ["quantized", 0.5],
  ] as const)("scores as sentence-transformers does: %s", async ([kind, tolerance], context) => {
    const reranker = open(folders[kind]);
    context.onTestFinished(reranker.close);
    const calls = QUERIES.map((query) => reranker.rerank(query, TEXTS, context.signal));
    const scores = (await Promise.all(calls)).flat();
    const gap = Math.max(
      ...expected.map((score, index) => Math.abs(score - Number(scores[index]))),
    );

    await context.annotate(`The largest gap over ${scores.length} pairs is ${gap}`);
    expect(scores).toHaveLength(expected.length);
    expect(gap).toBeLessThan(tolerance);
  });

  describeConformance("the local reranker", RERANKER_CHECKS, () => open(folders.quantized));
});
