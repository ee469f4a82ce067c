import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { onTestFinished } from "vitest";
import { z } from "zod";
import { runProgram } from "../../support/run-program.js";
import type { Image } from "./build-image.js";

export interface Container {
  output(): string;
  /** Runs a command inside, as `docker exec` does. */
  exec(command: readonly string[]): Promise<string>;
  /** Sends SIGTERM to its first process, as `docker stop` does. */
  stop(): void;
  readonly exited: Promise<number | null>;
}

/** The list in an instruction such as `CMD ["serve"]`. */
export function wordsOf(image: Image, instruction: string): string[] {
  return z
    .array(z.string())
    .parse(JSON.parse(image.settings[instruction]?.replace(/^CMD/, "") ?? ""));
}

/** Runs the image as process 1 and as its own user, with a read-only root and no network. */
export function startContainer(image: Image, volume: string, command?: string[]): Container {
  const { env, settings, workdir } = image;
  const [user, group] = settings.USER?.split(":") ?? [];
  const asUser = ["setpriv", `--reuid=${user}`, `--regid=${group}`, "--clear-groups", "--nnp"];
  const [program, ...entering] = image.base.enter(image.root);
  const args = [
    ...entering,
    ...["--bind", volume, settings.VOLUME ?? "", "--remount-ro", "/", "--chdir", workdir],
    ...["--unshare-net", "--as-pid-1"],
    ...[...asUser, ...wordsOf(image, "ENTRYPOINT"), ...(command ?? wordsOf(image, "CMD"))],
  ];
  const child = spawn(program, args, { env });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text: string) => {
      output += text;
    });
  }
  const exited = once(child, "exit").then(() => child.exitCode);
  const findFirstProcess = (): number =>
    Number.parseInt(readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, "utf8"), 10);
  onTestFinished(async () => {
    if (child.exitCode === null && child.signalCode === null) {
      process.kill(findFirstProcess(), "SIGKILL");
    }
    await exited;
  });

  return {
    output: () => output,
    exec(words) {
      const entry = [
        `--target=${findFirstProcess()}`,
        "--mount",
        "--net",
        "--pid",
        "--root",
        "--wd",
      ];
      return runProgram("nsenter", [...entry, ...asUser, ...words], { env });
    },
    stop: () => process.kill(findFirstProcess(), "SIGTERM"),
    exited,
  };
}
