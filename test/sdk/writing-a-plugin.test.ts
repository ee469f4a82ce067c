import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { eventually } from "../support/eventually.js";
import { modelFolder } from "../support/model.js";
import { codeBlocksOf } from "./typescript/code-blocks.js";
import {
  makePackageFolder,
  type PackageFolder,
  shellArguments,
} from "./typescript/package-folder.js";

const FILE_NAME = /^(?:\/\/|#) (\S+)\n/;

/** Starts a command that the reader leaves running, and waits until it says where it listens. */
async function leaveRunning(folder: PackageFolder, script: string) {
  const child = spawn("bash", shellArguments(script), {
    cwd: folder.path,
    env: { ...folder.env, ASTROCYTE_PORT: "0" },
    // Its own process group, which is what Ctrl-C signals.
    detached: true,
  });
  const closed = once(child, "close");
  const stop = async (): Promise<void> => {
    if (child.pid !== undefined && child.exitCode === null && child.signalCode === null) {
      process.kill(-child.pid, "SIGINT");
    }
    await closed;
  };
  onTestFinished(stop);
  const address = await new Promise<string>((resolve, reject) => {
    let output = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (text) => {
        output += text;
        const found = /is listening on (\S+)\s/.exec(output)?.[1];
        if (found !== undefined) {
          resolve(found);
        }
      });
    }
    child.once("close", () => reject(new Error(`${script} ended:\n${output}`)));
  });
  return { address, stop };
}

describe("docs/writing-a-plugin.md", () => {
  it("leads from an empty folder to a store that conforms and serves, both ways", async () => {
    await modelFolder();
    const folder = makePackageFolder();
    onTestFinished(folder.remove);
    const blocks = codeBlocksOf("docs/writing-a-plugin.md");
    const alias = blocks.shift()?.text;
    /** Saves the page's files as far as its next commands, and gives those. */
    const nextCommands = (): string => {
      const block = blocks.shift();
      if (block === undefined || block.language === "sh") {
        return `${alias}${block?.text ?? "false"}`;
      }
      writeFileSync(join(folder.path, FILE_NAME.exec(block.text)?.[1] ?? ""), block.text);
      return nextCommands();
    };
    const foundByTheStore = /Ada moved to Ghent.*found by semantic/s;

    await folder.run(nextCommands());
    const servePlugin = nextCommands();
    const plugin = await leaveRunning(folder, servePlugin);
    const check = nextCommands();
    expect(await folder.run(check)).toMatch(/^vector_store$.*my-store .* conforms/ms);

    const first = await leaveRunning(folder, nextCommands());
    expect(await folder.run(nextCommands(), { ASTROCYTE_URL: first.address })).toMatch(
      foundByTheStore,
    );
    await first.stop();
    await plugin.stop();

    const second = await leaveRunning(folder, nextCommands());
    const recall = nextCommands();
    await eventually(() => folder.run(recall, { ASTROCYTE_URL: second.address })).toMatch(
      foundByTheStore,
    );
    await second.stop();
    expect(blocks).toEqual([]);

    const store = join(folder.path, "store.js");
    writeFileSync(store, readFileSync(store, "utf8").replace(/^.*\.filter\(.*\n/m, ""));
    await leaveRunning(folder, servePlugin);
    await expect(folder.run(check)).rejects.toThrow(/FAIL +filters by tags/i);
  });
});
