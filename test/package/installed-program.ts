import { expect, onTestFinished } from "vitest";
import { modelFolder } from "../support/model.js";
import { runProgram, userEnvironment } from "../support/run-program.js";
import { scratchFolder } from "../support/scratch.js";
import { freePort, startProcess } from "../support/servers/local-process.js";

/** Serves with an installed `astrocyte`, from an empty folder, and uses it as a newcomer would. */
export async function expectToServe(program: string): Promise<void> {
  await modelFolder();
  const cwd = scratchFolder();
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const server = await startProcess({
    command: program,
    args: ["serve", "--port", String(port)],
    cwd,
    // The test runner's NODE_PATH would lend it the checkout's packages.
    env: { NODE_PATH: "" },
    isReady: (output) => output.includes("is listening"),
  });
  onTestFinished(() => server.kill("SIGTERM"));
  const env = { ...userEnvironment(), NODE_PATH: "", ASTROCYTE_URL: url };

  await runProgram(program, ["retain", "Ada moved to Ghent in May."], { cwd, env });
  const recall = ["recall", "Where does Ada live?", "--json"];
  const reply = JSON.parse(await runProgram(program, recall, { cwd, env }));

  expect(reply.context).toContain("Ada moved to Ghent in May.");
  expect(reply.degraded).toEqual([]);
  expect(await (await fetch(`${url}/openapi.json`)).json()).toHaveProperty("paths");
}
