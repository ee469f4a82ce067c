import { execFileSync, spawnSync } from "node:child_process";

export const folders = ["sdk/go/gen"];

export function generate(root) {
  if (spawnSync("go", ["version"]).error !== undefined) {
    throw new Error("Generating the Go SDK needs `go` on PATH. See https://go.dev/doc/install.");
  }
  // `go tool` fetches and builds the generators that sdk/go/tools/go.mod pins.
  execFileSync("buf", ["generate", "--template", "sdk/go/buf.gen.yaml", "--output", root], {
    stdio: "inherit",
  });
}
