import { execFileSync } from "node:child_process";

export const folders = ["gen"];

export function generate(root) {
  execFileSync("buf", ["generate", "--output", root], { stdio: "inherit" });
}
