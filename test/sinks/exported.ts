import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Row } from "../../src/providers/files/row.js";

/** What a reader's glob finds in a sink's folder. */
export function finishedFiles(folder: string) {
  const days = existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [];
  return days
    .filter((day) => day.isDirectory() && !day.name.startsWith("."))
    .flatMap(({ name }) => readdirSync(join(folder, name)).map((file) => join(folder, name, file)))
    .sort();
}

/** Throws if a line is torn. */
export function readJsonLines(folder: string): Row[] {
  return finishedFiles(folder).flatMap((file) =>
    readFileSync(file, "utf8")
      .split(/(?<=\n)/)
      .map((line) => JSON.parse(line)),
  );
}
