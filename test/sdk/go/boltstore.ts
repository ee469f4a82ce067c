import { spawn } from "node:child_process";
import { onTestFinished } from "vitest";

const LISTENING = /The plugin is listening .*address=(\S+)\n/;

/** Runs the built example for one test, and waits until it listens. */
export async function startBoltstore(binary: string, args: readonly string[]) {
  const child = spawn(binary, args, { stdio: ["ignore", "ignore", "pipe"] });
  const exited = new Promise<number | null>((resolve) => child.once("close", resolve));
  /** Gives the exit code, or null if the signal ended the process. */
  const kill = (signal: NodeJS.Signals) => {
    child.kill(signal);
    return exited;
  };
  onTestFinished(async () => {
    await kill("SIGKILL");
  });
  let output = "";
  const address = await new Promise<string>((resolve, reject) => {
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      output += text;
      const found = LISTENING.exec(output)?.[1];
      if (found !== undefined) {
        resolve(found);
      }
    });
    child.once("error", reject);
    child.once("close", (code) => reject(new Error(`boltstore exited with ${code}:\n${output}`)));
  });
  return { address, kill };
}
