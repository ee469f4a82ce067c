import { expect, it } from "vitest";
import { createProgress } from "../../../src/cli/output/progress.js";

function recordSeconds(isTTY: boolean, seconds: number): string[] {
  const written: string[] = [];
  let time = 0;
  const stream = { isTTY, write: (text: string) => written.push(text) };
  const progress = createProgress({ stream, now: () => time });
  for (let second = 0; second <= seconds; second++) {
    time = second * 1000;
    progress.update("Working", second, seconds);
  }
  progress.clear();
  return written;
}

it("writes occasional plain lines to a log", () => {
  expect(recordSeconds(false, 6)).toEqual(["Working: 50% (3 of 6)\n", "Working: 100% (6 of 6)\n"]);
  expect(recordSeconds(false, 1)).toEqual([]);
});

it("redraws one line on a terminal, and erases it at the end", () => {
  expect(recordSeconds(true, 2)).toEqual([
    "\r\u001b[K[##########----------] 50% (1 of 2) Working",
    "\r\u001b[K[####################] 100% (2 of 2) Working",
    "\r\u001b[K",
  ]);
});
