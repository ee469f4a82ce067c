import { access, type FileHandle, mkdir, open } from "node:fs/promises";
import { dirname } from "node:path";

/** Events name people and may hold memories. The group is for the warehouse's reader. */
const FILE_MODE = 0o640;
const FOLDER_MODE = 0o750;

/** False if the work failed because a file was not there, as when another replica has taken it. */
export async function unlessMissing(work: Promise<unknown>): Promise<boolean> {
  try {
    await work;
    return true;
  } catch (error) {
    if (error instanceof Error && "code" in error && error.code === "ENOENT") {
      return false;
    }
    throw error;
  }
}

export function exists(path: string): Promise<boolean> {
  return unlessMissing(access(path));
}

/** Opens a file, and resolves once what `write` wrote to it is on disk. */
export async function writeAndSync(
  path: string,
  flags: string | number,
  write?: (file: FileHandle) => Promise<void>,
): Promise<void> {
  const file = await open(path, flags, FILE_MODE);
  try {
    await write?.(file);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** A new name survives a power cut only once its folder is synced. */
export function syncFolder(path: string): Promise<void> {
  return writeAndSync(path, "r");
}

/** Makes a folder and its parents, durably. The path must be absolute. */
export async function makeFolder(path: string): Promise<void> {
  const first = await mkdir(path, { recursive: true, mode: FOLDER_MODE });
  for (let made = path; first !== undefined && made.startsWith(first); made = dirname(made)) {
    await syncFolder(dirname(made));
  }
}
