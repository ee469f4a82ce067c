import { expect, it } from "vitest";
import type { Task } from "../../../src/providers/onnx/protocol.js";
import { createTaskQueue } from "../../../src/providers/onnx/task-queue.js";

const { signal } = new AbortController();
const tasks = (...names: string[]): Task[] => names.map((text) => ({ kind: "tokens", text }));

it("takes turns between callers, and serves each one's requests in order", () => {
  const queue = createTaskQueue();
  void queue.add(tasks("a1", "a2", "a3"), signal);
  void queue.add(tasks("b1"), new AbortController().signal);
  void queue.add(tasks("a4", "a5"), signal);
  const order = Array.from({ length: 6 }, () => queue.take()?.task);
  expect(order).toEqual(tasks("a1", "b1", "a2", "a3", "a4", "a5"));
  expect(queue.isEmpty()).toBe(true);
});

it("drops an aborted request's tasks, and does not retry them", async () => {
  const queue = createTaskQueue();
  const caller = new AbortController();
  const replies = queue.add(tasks("a1", "a2"), caller.signal);
  const running = queue.take();
  caller.abort(new Error("gave up"));
  running?.retry(new Error("crashed"), true);
  await expect(replies).rejects.toThrow("gave up");
  await expect(queue.add(tasks("late"), caller.signal)).rejects.toThrow("gave up");
  expect(queue.take()).toBeUndefined();
});

it("fails a task that crashes two workers, and spares the one queued behind it", async () => {
  const queue = createTaskQueue();
  const poison = queue.add(tasks("poison"), signal);
  const innocent = queue.add(tasks("innocent"), signal);
  for (const cause of ["first crash", "second crash"]) {
    const [running, waiting] = [queue.take(), queue.take()];
    running?.retry(new Error(cause), true);
    waiting?.retry(new Error(cause), false);
  }
  queue.take()?.complete({ kind: "count", counts: [1] });
  await expect(poison).rejects.toThrow("second crash");
  expect(await innocent).toEqual([{ kind: "count", counts: [1] }]);
});

it("drops the rest of a request when one task fails", async () => {
  const queue = createTaskQueue();
  const replies = queue.add(tasks("a1", "a2"), signal);
  queue.take()?.complete({ kind: "failure", message: "out of memory" });
  await expect(replies).rejects.toThrow("out of memory");
  expect(queue.isEmpty()).toBe(true);
});
