import { execFile } from "node:child_process";
import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { sum } from "./statistics.js";

export interface Resident {
  /** Of the process alone. */
  readonly ownBytes: number;
  /** With its children. Pages that they share count once for each. */
  readonly totalBytes: number;
}

export async function measureResident(pid: number | undefined): Promise<Resident> {
  const { stdout } = await promisify(execFile)("ps", ["-A", "-o", "pid=,ppid=,rss="]);
  const processes = stdout.split("\n").map((line) => {
    const [id, parentId, kibibytes = 0] = line.trim().split(/\s+/).map(Number);
    return { id, parentId, bytes: kibibytes * 1024 };
  });
  const own = processes.find(({ id }) => id === pid);
  if (own === undefined) {
    throw new Error(`Process ${pid} has ended`);
  }
  const children = processes.filter(({ parentId }) => parentId === pid);
  return { ownBytes: own.bytes, totalBytes: own.bytes + sum(children.map(({ bytes }) => bytes)) };
}

/** The blocks that a folder's files take, so that a sparse file counts only for what it holds. */
export async function measureFolder(folder: string): Promise<number> {
  const names = await readdir(folder, { recursive: true });
  // A running server may remove a file meanwhile.
  const files = names.map((name) => stat(join(folder, name)).catch(() => undefined));
  return sum((await Promise.all(files)).map((file) => (file?.blocks ?? 0) * 512));
}
