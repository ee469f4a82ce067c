import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { runProgram } from "../support/run-program.js";

export const ROOT = join(import.meta.dirname, "..", "..");

/** Copies what a clone would hold if all changes were committed. */
export async function copyCheckout(target: string): Promise<void> {
  const args = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
  const listed = await runProgram("git", args, { cwd: ROOT });
  for (const path of listed.split("\0")) {
    if (path !== "" && existsSync(join(ROOT, path))) {
      cpSync(join(ROOT, path), join(target, path));
    }
  }
}
