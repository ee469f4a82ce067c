import { createRequire } from "node:module";

const PACKAGE = "onnxruntime-node";
const require = createRequire(import.meta.url);

interface Tensor {
  readonly data: unknown;
  readonly dims: readonly number[];
}

interface Session {
  readonly inputNames: readonly string[];
  readonly outputNames: readonly string[];
  run(inputs: Record<string, Tensor>, outputs: string[]): Promise<Record<string, Tensor>>;
}

/** What is used of the package. It is optional, so the build cannot rely on its declarations. */
interface Runtime {
  readonly Tensor: new (type: "int64", data: BigInt64Array, dims: number[]) => Tensor;
  readonly InferenceSession: { create(path: string, options: object): Promise<Session> };
}

/** Runs a model on one sequence of token ids, and returns a row of numbers for each. */
export type RunModel = (ids: readonly number[]) => Promise<Float32Array>;

/** Runs a model on a pair of texts, and returns the log-odds that they belong together. */
export type RunClassifier = (ids: readonly number[], types: readonly number[]) => Promise<number>;

type RunSession = (
  ids: readonly number[],
  types?: readonly number[],
) => Promise<Tensor | undefined>;

/** What exporters call the output that has a vector for each token. */
const TOKEN_OUTPUTS = ["last_hidden_state", "token_embeddings"];

/** Work is spread over processes, where more threads would only fight them for the cores. */
const SESSION_OPTIONS = { intraOpNumThreads: 1, interOpNumThreads: 1, logSeverityLevel: 4 };

/** Throws, saying what to do, unless ONNX Runtime is installed. It does not load it. */
export function assertRuntimeInstalled(): void {
  try {
    require.resolve(PACKAGE);
  } catch {
    throw new Error(
      `the optional package ${PACKAGE} is not installed. Install again with \`npm install --include=optional\`, or configure another provider`,
    );
  }
}

/** Loads a BERT-like model. Its runs block the thread, although they return a promise. */
async function openSession(path: string, preferredOutputs: readonly string[]): Promise<RunSession> {
  const { InferenceSession, Tensor }: Runtime = require(PACKAGE);
  const session = await InferenceSession.create(path, SESSION_OPTIONS);
  const { inputNames, outputNames } = session;
  const outputName =
    outputNames.find((name) => preferredOutputs.includes(name)) ?? outputNames[0] ?? "";

  return async (ids, types) => {
    const shape = [1, ids.length];
    const inputs: Record<string, Tensor> = {
      input_ids: new Tensor("int64", BigInt64Array.from(ids, BigInt), shape),
    };
    if (inputNames.includes("attention_mask")) {
      inputs.attention_mask = new Tensor("int64", new BigInt64Array(ids.length).fill(1n), shape);
    }
    if (inputNames.includes("token_type_ids")) {
      const data = types ? BigInt64Array.from(types, BigInt) : new BigInt64Array(ids.length);
      inputs.token_type_ids = new Tensor("int64", data, shape);
    }
    return (await session.run(inputs, [outputName]))[outputName];
  };
}

/** Loads a model that embeds. */
export async function openModel(path: string): Promise<RunModel> {
  const run = await openSession(path, TOKEN_OUTPUTS);
  return async (ids) => {
    const output = await run(ids);
    if (!(output?.data instanceof Float32Array) || output.dims.length !== 3) {
      throw new Error("its output is not a float32 vector for each token");
    }
    return output.data;
  };
}

/** Loads a cross-encoder, which has one logit, or one for "no" and one for "yes". */
export async function openClassifier(path: string): Promise<RunClassifier> {
  const run = await openSession(path, ["logits"]);
  return async (ids, types) => {
    const logits = (await run(ids, types))?.data;
    if (!(logits instanceof Float32Array) || logits.length > 2) {
      throw new Error("its output is not one or two float32 logits, so it is no cross-encoder");
    }
    const [first = Number.NaN, second] = logits;
    const score = second === undefined ? first : second - first;
    if (!Number.isFinite(score)) {
      throw new Error("it gave a score that is not finite");
    }
    return score;
  };
}
