/** A file of a model, with the exact bytes expected of it. */
export interface PinnedFile {
  /** Its path in the repository and in the cache alike. */
  readonly path: string;
  readonly bytes: number;
  readonly sha256: string;
}

/** The one model that is downloaded. Any other is read from a folder that the user names. */
export const DEFAULT_MODEL = {
  name: "all-MiniLM-L6-v2",
  repository: "Xenova/all-MiniLM-L6-v2",
  /** It is published to read 256 tokens, two of which are its own. */
  maxTokens: 254,
  tokenizer: {
    path: "tokenizer.json",
    bytes: 711_661,
    sha256: "da0e79933b9ed51798a3ae27893d3c5fa4a201126cef75586296df9b4d2c62a0",
  },
  weights: {
    path: "onnx/model_quantized.onnx",
    bytes: 22_972_370,
    sha256: "afdb6f1a0e45b715d0bb9b11772f032c399babd23bfc31fed1c170afc848bdb1",
  },
} as const;
