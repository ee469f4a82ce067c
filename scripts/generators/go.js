import { execFileSync, spawnSync } from "node:child_process";
import { resolve } from "node:path";

export const folders = ["sdk/go/gen"];

export function generate(root) {
  if (spawnSync("go", ["version"]).error !== undefined) {
    throw new Error("Generating the Go SDK needs `go` on PATH. See https://go.dev/doc/install.");
  }
  // Fetches and builds the generators that tools/go.mod pins. `go tool` would pass over the shared
  // flags, and compile the standard library a second time.
  const build = ["-C", "sdk/go/tools", "build", "-o", `${resolve(".cache/go-tools")}/`, "tool"];
  execFileSync("sdk/go/tools/go.sh", build, { stdio: "inherit" });
  execFileSync("buf", ["generate", "--template", "sdk/go/buf.gen.yaml", "--output", root], {
    stdio: "inherit",
  });
}
