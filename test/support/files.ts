import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** All the bytes of all the files in a folder. */
export function bytesIn(folder: string) {
  return Buffer.concat(readdirSync(folder).map((name) => readFileSync(join(folder, name))));
}
