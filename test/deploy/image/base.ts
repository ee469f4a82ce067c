import { join } from "node:path";
import { runProgram } from "../../support/run-program.js";
import { serversFolder } from "../../support/servers/local-process.js";

const INSTALL = join(import.meta.dirname, "..", "..", "support", "servers", "conda-environment.sh");

const SYSTEM_FOLDERS = ["/usr", "/bin", "/sbin", "/lib", "/lib64", "/etc"];

/** What stands in for the `node` images: this machine's system, and that version of Node. */
export interface Base {
  /** Where Node is installed. */
  readonly prefix: string;
  readonly path: string;
  /** The start of a bubblewrap command whose root is `root`, with the base laid over it. */
  enter(root: string): [command: string, ...args: string[]];
}

export async function installBase(nodeVersion: string): Promise<Base> {
  await runProgram("bash", [INSTALL, "image", `nodejs=${nodeVersion}`, "bubblewrap=0.11.1"], {
    env: process.env,
  });
  const installed = join(serversFolder(), "image");
  const prefix = "/node";
  return {
    prefix,
    path: `${prefix}/bin:/usr/sbin:/usr/bin:/sbin:/bin`,
    enter: (root) => [
      join(installed, "bin", "bwrap"),
      "--die-with-parent",
      "--unshare-pid",
      ...["--bind", root, "/"],
      ...SYSTEM_FOLDERS.flatMap((folder) => ["--ro-bind-try", folder, folder]),
      ...["--ro-bind", installed, prefix],
      ...["--proc", "/proc", "--dev", "/dev", "--perms", "1777", "--tmpfs", "/tmp"],
    ],
  };
}
