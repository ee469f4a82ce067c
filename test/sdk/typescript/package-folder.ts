import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import { shellArguments, type Terminal } from "../../support/terminal.js";

export const ROOT = join(import.meta.dirname, "../../..");

/** What a page's reader has: an empty folder, and a built clone that `CLONE` names. */
export interface PackageFolder extends Terminal {
  /** Runs a shell script there, and gives its output. Rejects with the output if a line fails. */
  run(script: string, env?: NodeJS.ProcessEnv): Promise<string>;
  remove(): void;
}

/** Packing rebuilds the SDK's dist/, so tests that run at once each need a copy of their own. */
function copyClone(clone: string): void {
  const filter = (path: string): boolean => !["dist", "node_modules"].includes(basename(path));
  cpSync(join(ROOT, "sdk/typescript"), join(clone, "sdk/typescript"), { recursive: true, filter });
  cpSync(join(ROOT, "tsconfig.json"), join(clone, "tsconfig.json"));
  for (const name of ["dist", "node_modules"]) {
    symlinkSync(join(ROOT, name), join(clone, name));
  }
}

export function makePackageFolder(): PackageFolder {
  const scratch = mkdtempSync(join(tmpdir(), "astrocyte-sdk-"));
  const path = join(scratch, "project");
  mkdirSync(path);
  copyClone(join(scratch, "clone"));
  // `npm test` sets variables that would point the npm in here at the repository.
  const inherited = Object.entries(process.env).filter(
    ([name]) =>
      !/^(ASTROCYTE_(?!MODEL_DIR)|npm_(package|lifecycle|config_local_prefix))/.test(name),
  );
  const env = {
    ...Object.fromEntries(inherited),
    CLONE: join(scratch, "clone"),
    npm_config_prefer_offline: "true",
    npm_config_audit: "false",
    npm_config_update_notifier: "false",
  };
  return {
    path,
    env,
    async run(script, added) {
      const options = { cwd: path, env: { ...env, ...added } };
      const { stdout } = await promisify(execFile)("bash", shellArguments(script), options).catch(
        (error) => Promise.reject(new Error(`${error.message}\n${error.stdout}`)),
      );
      return stdout;
    },
    remove: () => rmSync(scratch, { recursive: true, force: true }),
  };
}
