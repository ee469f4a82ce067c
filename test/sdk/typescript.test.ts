import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { codeBlocksOf } from "../support/markdown.js";
import { modelFolder } from "../support/model.js";
import { spawnServer } from "../support/server-process.js";
import { startScenarioServer } from "./scenario-server.js";
import { makePackageFolder, ROOT } from "./typescript/package-folder.js";

const [install, example] = codeBlocksOf("sdk/typescript/README.md");

function dependenciesOf(folder: string): Record<string, string> {
  return JSON.parse(readFileSync(join(folder, "package.json"), "utf8")).dependencies;
}

describe("the TypeScript SDK, packed and installed as its README says", () => {
  const folder = makePackageFolder();
  beforeAll(async () => {
    writeFileSync(join(folder.path, "package.json"), JSON.stringify({ type: "module" }));
    await folder.run(install?.text ?? "false");
  });
  afterAll(folder.remove);

  it("brings in only the protobuf and Connect runtimes, at the server's versions", () => {
    const modules = join(folder.path, "node_modules");
    const installed = readdirSync(modules, { recursive: true, encoding: "utf8" })
      .map((path) => /^(?:.*node_modules\/)?((?:@[^/]+\/)?[^/]+)\/package\.json$/.exec(path)?.[1])
      .filter((name) => name !== undefined);
    expect(installed.sort()).toEqual([
      "@bufbuild/protobuf",
      "@connectrpc/connect",
      "@connectrpc/connect-node",
      "astrocyte-client",
    ]);
    expect(dependenciesOf(ROOT)).toMatchObject(dependenciesOf(join(modules, "astrocyte-client")));
  });

  it("type-checks and passes the scenario over mTLS", async () => {
    cpSync(join(ROOT, "sdk/typescript/examples/scenario.ts"), join(folder.path, "scenario.ts"));
    await folder.run(
      `"$CLONE/node_modules/.bin/tsc" --strict --module nodenext --target es2023 --types node \\
        --typeRoots "$CLONE/node_modules/@types" scenario.ts`,
    );
    const server = await startScenarioServer();
    onTestFinished(server.stop);
    expect((await folder.run("node scenario.js", server.env)).trim().split("\n")).toEqual([
      "retain",
      "batch",
      "filtered recall",
      "streamed reflect",
      "feedback",
      "forget",
      "denial",
      "rate limit",
    ]);
  });

  it("runs the README's example, which ends without closing its client", async () => {
    await modelFolder();
    const server = await spawnServer();
    onTestFinished(server.stop);
    const [before, after] = example?.text.split("127.0.0.1:8080") ?? [];
    expect(after).toBeDefined();
    writeFileSync(join(folder.path, "example.js"), before + new URL(server.url).host + after);
    expect(await folder.run("node example.js")).toMatch(
      /^Ada moved to Ghent\. 2024\n.*Ghent.*default\nMEMORY_NOT_FOUND \S+\n$/s,
    );
  });
});
