import { z } from "zod";
import { DEFAULT_MODEL } from "./default-model.js";

const DEFAULT_MODEL_NAMES: readonly string[] = [
  DEFAULT_MODEL.name,
  DEFAULT_MODEL.repository,
  `sentence-transformers/${DEFAULT_MODEL.name}`,
];

/** Each worker holds its own copy of the model, so a slip of the finger could exhaust memory. */
const MAX_WORKERS = 64;
/** Below this a chunk holds no sentence; above it no BERT-like model has positions. */
const TOKEN_RANGE = { min: 16, max: 8192 };

/** The settings of the local embedder. */
export const onnxOptionsSchema = z
  .strictObject({
    /** The model to download or, with `model_dir`, what to call that model in messages. */
    model: z.string().min(1).default(DEFAULT_MODEL.name),
    /** A folder that holds the model. Nothing is downloaded when it is set. */
    model_dir: z.string().min(1).optional(),
    /** Where the downloaded model is kept. */
    cache_dir: z.string().min(1).optional(),
    /** The most processes that embed documents. One more serves queries. */
    workers: z.int().min(1).max(MAX_WORKERS).optional(),
    /** The most tokens of a text that the model reads, not counting its special ones. */
    max_tokens: z.int().min(TOKEN_RANGE.min).max(TOKEN_RANGE.max).optional(),
  })
  .refine(
    (options) => options.model_dir !== undefined || DEFAULT_MODEL_NAMES.includes(options.model),
    {
      path: ["model"],
      message: `only ${DEFAULT_MODEL.name} can be downloaded; for another model, set model_dir to its folder`,
    },
  )
  .refine((options) => options.model_dir === undefined || options.cache_dir === undefined, {
    path: ["cache_dir"],
    message: "has no use beside model_dir, which downloads nothing; remove one of them",
  });

/** The positions of a BERT-sized model. */
const DEFAULT_PAIR_TOKENS = 512;

/** The settings of the local reranker. */
export const onnxRerankerOptionsSchema = z.strictObject({
  model_dir: z
    .string({ error: "is required: a folder with a cross-encoder's tokenizer.json and ONNX file" })
    .min(1),
  /** The most processes that score passages. */
  workers: z.int().min(1).max(MAX_WORKERS).default(1),
  /** The most tokens of query and passage together, counting the special ones. */
  max_tokens: z.int().min(TOKEN_RANGE.min).max(TOKEN_RANGE.max).default(DEFAULT_PAIR_TOKENS),
});

export type OnnxRerankerOptions = z.output<typeof onnxRerankerOptionsSchema>;
export type OnnxOptions = z.output<typeof onnxOptionsSchema>;
