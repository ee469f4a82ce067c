import { execFileSync } from "node:child_process";

export const folders = ["sdk/typescript/src/gen"];

export function generate(root) {
  const template = "sdk/typescript/buf.gen.yaml";
  execFileSync("buf", ["generate", "--template", template, "--output", root], { stdio: "inherit" });
}
