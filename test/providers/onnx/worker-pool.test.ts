import { expect, it, onTestFinished, vi } from "vitest";
import { findModelFiles } from "../../../src/providers/onnx/model-files.js";
import type { Task } from "../../../src/providers/onnx/protocol.js";
import { startWorker } from "../../../src/providers/onnx/worker.js";
import { createWorkerPool, type WorkerPool } from "../../../src/providers/onnx/worker-pool.js";
import { modelFolder } from "../../support/model.js";
import {
  PATIENTLY,
  paragraphs,
  type RecordedLog,
  recordLog,
  residentKilobytes,
  signal,
} from "./test-embedder.js";

const HANG_TIMEOUT_MS = 60_000;
const COUNT: Task = { kind: "count", texts: ["hello world"] };

async function createPool(maxWorkers: number): Promise<RecordedLog & { pool: WorkerPool }> {
  const log = recordLog();
  const { logger } = log;
  const pool = createWorkerPool({
    model: { kind: "load", files: await findModelFiles(await modelFolder()), maxTokens: 254 },
    maxWorkers,
    idleTimeoutMs: 50,
    logger,
    startWorker: () => startWorker({ purpose: "document", logger, hangTimeoutMs: HANG_TIMEOUT_MS }),
  });
  onTestFinished(() => pool.close());
  return { pool, ...log };
}

it("adds workers for a backlog, up to its limit, and keeps one when it is idle", async () => {
  const { pool, pids } = await createPool(2);
  await pool.run([COUNT], signal);
  expect(pids("document")).toHaveLength(1);
  await pool.run(
    paragraphs(300).map((text) => ({ kind: "embed", texts: [text] })),
    signal,
  );
  expect(pids("document")).toHaveLength(2);
  const running = (): number[] => pids("document").filter((pid) => residentKilobytes(pid) > 0);
  await expect.poll(running, PATIENTLY).toHaveLength(1);
});

it("replaces a worker that hangs, and finishes its work", async () => {
  const { pool, latestPid, entries } = await createPool(1);
  await pool.run([COUNT], signal);
  const frozen = latestPid("document");
  process.kill(frozen, "SIGSTOP");
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  const replies = pool.run([COUNT], signal);
  vi.advanceTimersByTime(HANG_TIMEOUT_MS);
  vi.useRealTimers();
  expect(await replies).toEqual([{ kind: "count", counts: [2] }]);
  expect(residentKilobytes(frozen)).toBe(0);
  expect(JSON.stringify(entries)).toContain("gave no answer for 60 s");
});

it("starts another worker when the first is killed as it loads", async () => {
  const { pool, latestPid } = await createPool(1);
  const replies = pool.run([COUNT], signal);
  process.kill(latestPid("document"), "SIGKILL");
  expect(await replies).toEqual([{ kind: "count", counts: [2] }]);
});
