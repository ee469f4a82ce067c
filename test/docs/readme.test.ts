import { cpSync, mkdirSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { parseConfig } from "../../src/config/schema.js";
import { codeBlocksOf, proseOf } from "../support/markdown.js";
import { modelFolder } from "../support/model.js";
import { runProgram, userEnvironment } from "../support/run-program.js";
import { scratchFolder } from "../support/scratch.js";
import { findProgram, lacksProgram } from "../support/servers/programs.js";
import { leaveRunning, shellArguments, type Terminal } from "../support/terminal.js";

const ROOT = join(import.meta.dirname, "../..");
const MEMORY = "Ada moved to Ghent in May.";

const { host, port } = parseConfig({}).deployment;
const DEFAULT_ADDRESS = `${host}:${port}`;

const [start = "", calls = "", ...otherBlocks] = codeBlocksOf("README.md").map(({ text }) => text);

function inlineCommand(program: string): string {
  const command = new RegExp(`\`(${program} [^\`]+)\``).exec(proseOf("README.md"))?.[1];
  if (command === undefined) {
    throw new Error(`The README has no command that starts with ${program}`);
  }
  return command;
}

/** Installing and building are left out: other tests are using the build that this one shares. */
function makeClone(): Terminal {
  const path = scratchFolder();
  for (const file of ["package.json", "scripts/start.js"]) {
    cpSync(join(ROOT, file), join(path, file));
  }
  for (const file of ["scripts/setup.js", "scripts/prepare.js"]) {
    writeFileSync(join(path, file), "");
  }
  const env = {
    ...userEnvironment(),
    npm_config_cache: scratchFolder(),
    npm_config_offline: "true",
    npm_config_update_notifier: "false",
  };
  return { path, env };
}

/** Runs the first command on a free port, and gives the README's other terminal. */
async function startAsTold(): Promise<(script: string) => Promise<string>> {
  await modelFolder();
  const clone = makeClone();
  symlinkSync(join(ROOT, "dist"), join(clone.path, "dist"));
  const { address } = await leaveRunning(clone, start);
  const PATH = [clone.env.PATH, dirname(findProgram("grpcurl"))].join(delimiter);
  const env = { ...clone.env, PATH, ASTROCYTE_URL: address };
  return (script) => {
    const moved = script.replaceAll(DEFAULT_ADDRESS, new URL(address).host);
    return runProgram("bash", shellArguments(moved), { cwd: clone.path, env });
  };
}

describe("the README", () => {
  it("has no block that is not run here, and calls only the default address", () => {
    const addresses = `${calls} ${inlineCommand("grpcurl")}`.match(/[\w.]+:\d+/g);

    expect(otherBlocks).toEqual([]);
    expect(new Set(addresses)).toEqual(new Set([DEFAULT_ADDRESS]));
  });

  it("starts a server, retains, and recalls with curl and with the command line", async () => {
    const run = await startAsTold();
    const [retain = "", recall = ""] = calls.split(/^(?=curl )/m);

    expect(JSON.parse(await run(retain))).toMatchObject({ stored: true, degraded: [] });
    expect(JSON.parse(await run(recall))).toMatchObject({
      hits: [{ text: MEMORY, score: expect.any(Number) }],
      context: expect.stringMatching(/\(\d{4}-\d\d-\d\d.*Ada moved to Ghent/),
      degraded: [],
    });
    expect(await run(inlineCommand("npx"))).toContain(MEMORY);
  });

  it.skipIf(lacksProgram("grpcurl"))("lists the services with grpcurl", async () => {
    const run = await startAsTold();

    expect(await run(inlineCommand("grpcurl"))).toContain("astrocyte.v1.MemoryService");
  });

  it("can run npx after a fresh build, although npx sets the mode only once", async () => {
    const { path, env } = makeClone();
    const program = join(path, "dist/src/cli/main.js");
    mkdirSync(dirname(program), { recursive: true });
    writeFileSync(program, "", { mode: 0o644 });

    await runProgram("npm", ["run", "postbuild"], { cwd: path, env });

    expect(statSync(program).mode & 0o111).toBe(0o111);
  });
});
