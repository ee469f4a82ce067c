import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { findLostNames, listNames, NAMES_FILE } from "./names.js";

test("adds the new names to the released ones, unless one of those is gone", async () => {
  const names = await listNames();
  expect(findLostNames(names), "These were released, and must stay").toEqual([]);
  writeFileSync(NAMES_FILE, `${names.join("\n")}\n`);
});
