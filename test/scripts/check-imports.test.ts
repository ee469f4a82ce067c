import { spawnSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { makeFolder } from "../support/service.js";

describe("the import check", () => {
  it.each([
    ["memory/recall.ts", 'import { rank } from "../pipeline/rank.js";', 0],
    ["pipeline/deep/rank.ts", 'import type { Call } from "../../memory/use-cases.js";', 1],
    ["memory/recall.ts", 'await import("../providers/onnx/embedder.js");', 1],
    ["unlisted/thing.ts", "", 1],
  ])("on %s with %j exits %i", (path, source, status) => {
    const root = makeFolder();
    onTestFinished(() => rmSync(root, { recursive: true }));
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), source);
    expect(spawnSync(process.execPath, ["scripts/check-imports.js", root]).status).toBe(status);
  });
});
