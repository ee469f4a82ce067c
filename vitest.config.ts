import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const NEEDS_SERVERS = "test/**/*.store.test.ts";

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
        test: { name: "embedded", include: ["test/**/*.test.ts"], exclude: [NEEDS_SERVERS] },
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
