import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import { describeError } from "../../errors/describe-error.js";

/** A file on disk, and the hash that it had when it was found. */
export interface HashedFile {
  readonly path: string;
  readonly sha256: string;
}

/** The files that make up a model. */
export interface ModelFiles {
  readonly tokenizer: HashedFile;
  readonly weights: HashedFile;
}

/** In order of preference: the quantized model is faster, and is the one that is downloaded. */
const WEIGHTS_PATHS = [
  "onnx/model_quantized.onnx",
  "model_quantized.onnx",
  "onnx/model.onnx",
  "model.onnx",
];

/** Raise this when a change to tokenising or pooling gives the same text another vector. */
const VECTOR_VERSION = 1;
/** 64 bits tell any two models apart, and the id is stored beside every vector. */
const ID_DIGITS = 16;

/** A file's SHA-256, in hexadecimal. */
export async function hashFile(path: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const part of createReadStream(path)) {
    hash.update(part);
  }
  return hash.digest("hex");
}

/** A process may start long after the model was identified, and must not load another one. */
export async function loadUnchanged<Loaded>(
  file: HashedFile,
  load: (path: string) => Promise<Loaded>,
): Promise<Loaded> {
  try {
    if ((await hashFile(file.path)) !== file.sha256) {
      throw new Error("it has changed since the server started");
    }
    return await load(file.path);
  } catch (error) {
    throw new Error(`cannot load ${file.path}: ${describeError(error)}`);
  }
}

async function findFile(folder: string, candidates: readonly string[]): Promise<HashedFile> {
  for (const candidate of candidates) {
    const path = resolve(folder, candidate);
    const status = await stat(path).catch(() => undefined);
    if (status?.isFile()) {
      return { path, sha256: await hashFile(path) };
    }
  }
  throw new Error(
    `model_dir ${resolve(folder)} has no readable ${candidates.join(" or ")}. Point model_dir at a folder with a model's tokenizer.json and ONNX file`,
  );
}

/** Finds a model in a folder that the user named. */
export async function findModelFiles(folder: string): Promise<ModelFiles> {
  return {
    tokenizer: await findFile(folder, ["tokenizer.json"]),
    weights: await findFile(folder, WEIGHTS_PATHS),
  };
}

/** Names all that decides a text's vector, and nothing else: not where the files are kept. */
export function modelIdOf(files: ModelFiles, maxTokens: number): string {
  const identity = [VECTOR_VERSION, files.tokenizer.sha256, files.weights.sha256, maxTokens];
  const hash = createHash("sha256").update(identity.join(" ")).digest("hex");
  return `onnx:${hash.slice(0, ID_DIGITS)}`;
}
