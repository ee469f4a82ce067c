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
      `the optional package ${PACKAGE} is not installed. Install again with \`npm install --include=optional\`, or configure another embedding provider`,
    );
  }
}

/** Loads a BERT-like model. Its runs block the thread, although they return a promise. */
export async function openModel(path: string): Promise<RunModel> {
  const { InferenceSession, Tensor }: Runtime = require(PACKAGE);
  const session = await InferenceSession.create(path, SESSION_OPTIONS);
  const { inputNames, outputNames } = session;
  const outputName =
    outputNames.find((name) => TOKEN_OUTPUTS.includes(name)) ?? outputNames[0] ?? "";

  return async (ids) => {
    const shape = [1, ids.length];
    const inputs: Record<string, Tensor> = {
      input_ids: new Tensor("int64", BigInt64Array.from(ids, BigInt), shape),
    };
    if (inputNames.includes("attention_mask")) {
      inputs.attention_mask = new Tensor("int64", new BigInt64Array(ids.length).fill(1n), shape);
    }
    if (inputNames.includes("token_type_ids")) {
      inputs.token_type_ids = new Tensor("int64", new BigInt64Array(ids.length), shape);
    }
    const output = (await session.run(inputs, [outputName]))[outputName];
    if (!(output?.data instanceof Float32Array) || output.dims.length !== 3) {
      throw new Error(`its output ${outputName} is not a float32 vector for each token`);
    }
    return output.data;
  };
}
