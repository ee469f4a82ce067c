// The entry point of a child process that holds the model. Inference blocks its thread, and ONNX
// Runtime can take the whole process down when it runs in a worker thread.
import { describeError } from "../../errors/describe-error.js";
import { loadCrossEncoder, type ScorePair } from "./cross-encoder.js";
import { type Encoder, loadEncoder } from "./encoder.js";
import type { LoadTask, Reply, Task } from "./protocol.js";

let encoder: Encoder | undefined;
let scorePair: ScorePair | undefined;
let lastReply = Promise.resolve();

async function oneByOne<Result>(
  texts: readonly string[],
  read: (text: string) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const text of texts) {
    results.push(await read(text));
  }
  return results;
}

function loaded<Model>(model: Model | undefined): Model {
  if (model === undefined) {
    throw new Error("no model is loaded");
  }
  return model;
}

async function perform(task: LoadTask | Task): Promise<Reply> {
  switch (task.kind) {
    case "load":
      encoder = await loadEncoder(task);
      return { kind: "load" };
    case "load-reranker":
      scorePair = await loadCrossEncoder(task);
      return { kind: "load" };
    case "score": {
      const score = loaded(scorePair);
      const scores = await oneByOne(task.texts, (text) => score(task.query, text));
      return { kind: "score", scores };
    }
    default:
      return encode(loaded(encoder), task);
  }
}

async function encode(model: Encoder, task: Exclude<Task, { kind: "score" }>): Promise<Reply> {
  if (task.kind === "count") {
    return { kind: "count", counts: task.texts.map(model.count) };
  }
  if (task.kind === "tokens") {
    return { kind: "tokens", ...(await model.embedTokens(task.text)) };
  }
  if (task.kind === "sketch") {
    return { kind: "sketch", sketches: await oneByOne(task.texts, model.embedSketched) };
  }
  return { kind: "embed", vectors: await oneByOne(task.texts, model.embed) };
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
