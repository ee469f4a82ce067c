import type { TestProject } from "vitest/node";
import { ServerUnavailable, type TestServer } from "./test-server.js";

const STARTERS = {
  postgres: async () => (await import("./postgres.js")).startPostgres(),
  qdrant: async () => (await import("./qdrant.js")).startQdrant(),
  neo4j: async () => (await import("./neo4j.js")).startNeo4j(),
};

/** Starts one server of each kind that can be had, and says what each is or why it is missing. */
export default async function setUp(project: TestProject) {
  const wanted = process.env.ASTROCYTE_TEST_SERVERS?.split(",") ?? Object.keys(STARTERS);
  const servers = new Map<string, TestServer<unknown>>();
  const report: string[] = [];
  const closeAll = () => Promise.all([...servers.values()].map((server) => server.close()));

  const starts = Object.entries(STARTERS).map(async ([kind, start]) => {
    try {
      if (!wanted.includes(kind)) {
        throw new ServerUnavailable("ASTROCYTE_TEST_SERVERS leaves it out");
      }
      const server = await start();
      servers.set(kind, server);
      report.push(`${kind}: ${server.description}`);
    } catch (error) {
      if (!(error instanceof ServerUnavailable) || process.env.ASTROCYTE_TEST_REQUIRE_SERVERS) {
        throw error;
      }
      report.push(`${kind}: SKIPPED, with every test that needs it. ${error.message}`);
    }
  });
  const failure = (await Promise.allSettled(starts)).find((start) => start.status === "rejected");
  if (failure !== undefined) {
    await closeAll();
    throw failure.reason;
  }

  const summary = `Test servers\n${report
    .sort()
    .map((line) => `  ${line}\n`)
    .join("")}`;
  console.error(summary);
  const connections = [...servers].map(([kind, server]) => [kind, server.connection]);
  project.provide("servers", Object.fromEntries(connections));
  return async () => {
    await closeAll();
    console.error(summary);
  };
}
