import { randomUUID } from "node:crypto";
import { statSync } from "node:fs";
import { open, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { describeError } from "../../errors/describe-error.js";
import { printableLine } from "../../text/printable.js";
import { CommandError } from "../command-error.js";

/** The path that stands for standard output. */
export const STANDARD_OUTPUT = "-";

export type Write = (data: string | Uint8Array) => Promise<void>;

export interface Destination {
  readonly path: string;
  readonly force?: boolean;
  /** Aborts when the user stops the command. */
  readonly signal: AbortSignal;
}

export function nameOf(path: string): string {
  return path === STANDARD_OUTPUT ? "standard output" : printableLine(path);
}

function cannotWrite(path: string): (error: unknown) => never {
  return (error) => {
    const isMissing = error instanceof Error && "code" in error && error.code === "ENOENT";
    const cause = isMissing ? "there is no such folder" : describeError(error);
    throw new CommandError(`cannot write ${nameOf(path)}: ${cause}`);
  };
}

/** Waits for each piece to be taken, so that a slow reader does not fill memory. */
function writeOut(data: string | Uint8Array): Promise<void> {
  return new Promise<void>((resolve, reject) => {
    process.stdout.write(data, (error) => (error ? reject(error) : resolve()));
  }).catch(cannotWrite(STANDARD_OUTPUT));
}

function checkReplaceable({ path, force }: Destination): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing !== undefined && !existing.isFile()) {
    throw new CommandError(`${nameOf(path)} is not a file. Name one, or - for standard output.`);
  }
  if (existing !== undefined && !force) {
    throw new CommandError(`${nameOf(path)} exists. Add --force to replace it.`);
  }
}

/** Makes a rename survive a power cut. */
async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, "r");
  await folder.sync().finally(() => folder.close());
}

/**
 * Lets `work` write to standard output, or to a private file that gets its name only once it is
 * whole and on disk. After a failure, the folder is as it was.
 */
export async function writeTo(
  destination: Destination,
  work: (write: Write) => Promise<void>,
): Promise<void> {
  const { path, signal } = destination;
  if (path === STANDARD_OUTPUT) {
    return work(writeOut);
  }
  const fail = cannotWrite(path);
  checkReplaceable(destination);
  const temporary = `${path}.${randomUUID()}.partial`;
  const file = await open(temporary, "wx", 0o600).catch(fail);
  try {
    await work((data) => file.appendFile(data).catch(fail));
    await file.sync().catch(fail);
    await rename(temporary, path).catch(fail);
    await syncFolder(dirname(path)).catch(fail);
  } catch (error) {
    await rm(temporary, { force: true });
    throw signal.aborted ? new CommandError("interrupted; nothing was written") : error;
  } finally {
    await file.close();
  }
}
