import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { eventually } from "../support/eventually.js";
import { codeBlocksOf } from "../support/markdown.js";
import { modelFolder } from "../support/model.js";
import { leaveRunning } from "../support/terminal.js";
import { makePackageFolder } from "./typescript/package-folder.js";

const FILE_NAME = /^(?:\/\/|#) (\S+)\n/;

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
