// The entry point of a child process that holds the model. Inference blocks its thread, and ONNX
// Runtime can take the whole process down when it runs in a worker thread.
import { describeError } from "../../errors/describe-error.js";
import { type Encoder, loadEncoder } from "./encoder.js";
import type { LoadTask, Reply, Task } from "./protocol.js";

let encoder: Encoder | undefined;
let lastReply = Promise.resolve();

async function oneByOne<Result>(
  texts: readonly string[],
  encode: (text: string) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const text of texts) {
    results.push(await encode(text));
  }
  return results;
}

async function perform(task: LoadTask | Task): Promise<Reply> {
  if (task.kind === "load") {
    encoder = await loadEncoder(task);
    return { kind: "load" };
  }
  if (encoder === undefined) {
    throw new Error("no model is loaded");
  }
  if (task.kind === "count") {
    return { kind: "count", counts: task.texts.map(encoder.count) };
  }
  if (task.kind === "tokens") {
    return { kind: "tokens", ...(await encoder.embedTokens(task.text)) };
  }
  if (task.kind === "sketch") {
    return { kind: "sketch", sketches: await oneByOne(task.texts, encoder.embedSketched) };
  }
  return { kind: "embed", vectors: await oneByOne(task.texts, encoder.embed) };
}

async function answer(task: LoadTask | Task): Promise<void> {
  const reply = await perform(task).catch(
    (error: unknown): Reply => ({ kind: "failure", message: describeError(error) }),
  );
  // Waiting for the write gets the reply out before the next task blocks the thread. It can only
  // fail when the parent is gone, which the disconnect event deals with.
  await new Promise((resolve) => process.send?.(reply, resolve));
}

process.on("message", (task: LoadTask | Task) => {
  lastReply = lastReply.then(() => answer(task));
});

// The channel closes however the parent ends.
process.on("disconnect", () => process.exit(0));

// Ctrl-C and service managers signal the whole group, and the parent needs this process to drain.
for (const signal of ["SIGINT", "SIGTERM"]) {
  process.on(signal, () => {});
}
