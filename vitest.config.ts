import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // These only stop a hang: no test asserts on speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
