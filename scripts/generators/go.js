import { execFileSync, spawnSync } from "node:child_process";

export const folders = ["sdk/go/gen"];

export function generate(root) {
  if (spawnSync("go", ["version"]).error !== undefined) {
    throw new Error("Generating the Go SDK needs `go` on PATH. See https://go.dev/doc/install.");
  }
  // Fetches and builds the generators that tools/go.mod pins. Left to buf, which starts both at
  // once, each would compile what they share.
  execFileSync("sdk/go/tools/go.sh", ["-C", "sdk/go/tools", "build", "tool"], { stdio: "inherit" });
  execFileSync("buf", ["generate", "--template", "sdk/go/buf.gen.yaml", "--output", root], {
    stdio: "inherit",
  });
}
