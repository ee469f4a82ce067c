import { once } from "node:events";
import { PassThrough } from "node:stream";
import { expect, test, vi } from "vitest";
import { dropWhenBehind } from "../../src/telemetry/log-stream.js";
import { eventually } from "../support/eventually.js";
import { modelFolder } from "../support/model.js";
import { spawnServer } from "../support/server-process.js";

test("lines are dropped while the reader is far behind, and counted once it has caught up", async () => {
  const stream = new PassThrough();
  const onResumed = vi.fn();
  const destination = dropWhenBehind(stream, onResumed);
  const line = `${"x".repeat(1023)}\n`;
  for (let count = 0; count < 10_000; count++) {
    destination.write(line);
  }
  let output = "";
  stream.setEncoding("utf8").on("data", (text) => {
    output += text;
  });
  await eventually(() => onResumed.mock.calls.length).toBe(1);
  destination.write("later\n");
  await eventually(() => output.endsWith("later\n")).toBe(true);
  const keptCount = Math.floor(output.length / line.length);
  expect(keptCount).toBeLessThan(5000);
  expect(onResumed).toHaveBeenCalledWith(10_000 - keptCount);
});

test.concurrent.for(["pause", "destroy"] as const)(
  "the server answers, and stops when told to, after its log's reader does %s",
  async (action, { expect, onTestFinished }) => {
    const server = await spawnServer({
      env: { ASTROCYTE_MODEL_DIR: await modelFolder(), ASTROCYTE_LOG_FORMAT: "json" },
    });
    onTestFinished(() => void server.process.kill("SIGKILL"));
    server.process.stderr?.[action]();
    // Each line is some 1.4 KB, so together they are more than a pipe holds.
    for (let count = 0; count < 400; count++) {
      await (await fetch(`${server.url}/${"=".repeat(200)}`)).text();
    }
    expect((await fetch(`${server.url}/health`)).status).toBe(200);
    server.process.kill("SIGTERM");
    expect(await once(server.process, "exit")).toEqual([0, null]);
  },
);
