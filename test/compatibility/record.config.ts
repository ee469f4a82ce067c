import { defineConfig } from "vitest/config";

/** For the files that write fixtures. They run under Vitest since they use the tests' support. */
export default defineConfig({
  test: { include: ["test/compatibility/record-*.ts"], testTimeout: 600_000 },
});
