import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import type { z } from "zod";

const KEPT_ERROR_CHARACTERS = 2_000;

/** A child that answers each line of JSON with one, and ends when its input does. */
export interface LineProcess {
  readonly pid: number | undefined;
  ask<Reply>(request: object, schema: z.ZodType<Reply>): Promise<Reply>;
  close(): Promise<void>;
}

export async function startLineProcess(
  command: string,
  args: readonly string[],
): Promise<LineProcess> {
  const child = spawn(command, args);
  await once(child, "spawn");
  const closed = once(child, "close");
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  let errors = "";
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    errors = (errors + text).slice(-KEPT_ERROR_CHARACTERS);
  });
  child.stdin.on("error", () => {
    // The child has ended, which the wait for its answer reports.
  });
  return {
    pid: child.pid,
    async ask(request, schema) {
      child.stdin.write(`${JSON.stringify(request)}\n`);
      const line = await lines.next();
      if (line.done) {
        await closed;
        throw new Error(`${args[0]} ended without answering:\n${errors}`);
      }
      return schema.parse(JSON.parse(line.value));
    },
    async close() {
      child.stdin.end();
      await closed;
    },
  };
}
