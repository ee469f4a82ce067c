import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { defineConfig } from "vitest/config";

const NEEDS_SERVERS = "test/**/*.store.test.ts";

/** Mocks, fake timers, the working folder and tracing are the whole process's. */
const CHANGES_THE_PROCESS = /\bvi\.|process\.chdir|otel_enabled/;

const isolated = readdirSync(join(import.meta.dirname, "test"), {
  recursive: true,
  encoding: "utf8",
})
  .filter((name) => name.endsWith(".test.ts"))
  .map((name) => join("test", name))
  .filter((path) =>
    CHANGES_THE_PROCESS.test(readFileSync(join(import.meta.dirname, path), "utf8")),
  );

export default defineConfig({
  test: {
    // These only stop a hang: no test asserts on speed.
    testTimeout: 240_000,
    hookTimeout: 240_000,
    // Many tests wait on other processes, so even a machine with two cores gains from three at once.
    maxWorkers: Math.max(3, availableParallelism() - 1),
    projects: [
      {
        extends: true,
        test: {
          name: "embedded",
          include: ["test/**/*.test.ts"],
          exclude: [NEEDS_SERVERS, ...isolated],
          // Loading the source afresh for each file would take longer than most files' tests.
          isolate: false,
        },
      },
      {
        extends: true,
        test: { name: "isolated", include: isolated, exclude: [NEEDS_SERVERS] },
      },
      {
        extends: true,
        test: {
          name: "stores",
          include: [NEEDS_SERVERS],
          globalSetup: "test/support/servers/global-setup.ts",
        },
      },
    ],
  },
});
