import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { makeFolder } from "../support/service.js";

const BASELINE = "test/compatibility/fixtures/protos.binpb";

/** A copy of what the scripts read, with one proto changed. */
function changeProto(from: string, to: string) {
  const cwd = makeFolder();
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  for (const path of ["package.json", "buf.yaml", "proto", BASELINE]) {
    cpSync(path, join(cwd, path), { recursive: true });
  }
  symlinkSync(resolve("node_modules"), join(cwd, "node_modules"));
  const file = join(cwd, "proto/astrocyte/v1/holds.proto");
  writeFileSync(file, readFileSync(file, "utf8").replace(from, to));
  return (script: string) => spawnSync("npm", ["run", script], { cwd, encoding: "utf8" });
}

it("a new field passes the check of the protos", () => {
  const run = changeProto("set_by = 5;", "set_by = 5; string added = 99;");
  expect(run("check:breaking").status).toBe(0);
});

it.each(["check:breaking", "baseline"])("a renamed field fails `npm run %s`", (script) => {
  const { status, stdout } = changeProto("set_by = 5;", "placed_by = 5;")(script);
  expect(stdout).toContain('changed name from "set_by" to "placed_by"');
  expect(status).not.toBe(0);
});
