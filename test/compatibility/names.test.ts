import { expect, it } from "vitest";
import { findLostNames, listNames } from "./names.js";

it("every released key, variable, command, flag, route and tool is still there", async () => {
  const names = await listNames();
  expect(findLostNames(names)).toEqual([]);
  const lost = ["command: astrocyte recall --bank", "config: auth.jwt.secret"];
  expect(findLostNames(names.filter((name) => !lost.includes(name)))).toEqual(lost);
});
