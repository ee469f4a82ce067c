import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";

/** Where a page's reader types. */
export interface Terminal {
  readonly path: string;
  readonly env: NodeJS.ProcessEnv;
}

/** The arguments with which bash runs a script as a terminal would, and stops at a failure. */
export function shellArguments(script: string): string[] {
  return ["-e", "-O", "expand_aliases", "-c", script];
}

/** Starts a command that the reader leaves running, and waits until it says where it listens. */
export async function leaveRunning(terminal: Terminal, script: string) {
  const child = spawn("bash", shellArguments(script), {
    cwd: terminal.path,
    env: { ...terminal.env, ASTROCYTE_PORT: "0" },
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
