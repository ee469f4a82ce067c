import type { SketchedText, TokenVectors } from "../../spi/embedder.js";
import type { ModelFiles } from "./model-files.js";

/** What a model process is to load. It is the first message that the process gets. */
export interface LoadTask {
  readonly kind: "load" | "load-reranker";
  readonly files: ModelFiles;
  readonly maxTokens: number;
}

/** Work for a model process that has loaded its model. */
export type Task =
  | { readonly kind: "embed"; readonly texts: readonly string[] }
  | { readonly kind: "sketch"; readonly texts: readonly string[] }
  | { readonly kind: "count"; readonly texts: readonly string[] }
  | { readonly kind: "tokens"; readonly text: string }
  | { readonly kind: "score"; readonly query: string; readonly texts: readonly string[] };

/** A process sends one reply to each message, in the order that they came. */
export type Reply =
  | { readonly kind: "load" }
  | { readonly kind: "embed"; readonly vectors: readonly Float32Array[] }
  | { readonly kind: "sketch"; readonly sketches: readonly SketchedText[] }
  | { readonly kind: "count"; readonly counts: readonly number[] }
  | ({ readonly kind: "tokens" } & TokenVectors)
  | { readonly kind: "score"; readonly scores: readonly number[] }
  | { readonly kind: "failure"; readonly message: string };

/** Returns a reply of the kind that was asked for, and throws what any other reports. */
export function expectReply<Kind extends Reply["kind"]>(
  kind: Kind,
  reply: Reply | undefined,
): Extract<Reply, { kind: Kind }> {
  const isExpected = (candidate: Reply): candidate is Extract<Reply, { kind: Kind }> =>
    candidate.kind === kind;
  if (reply !== undefined && isExpected(reply)) {
    return reply;
  }
  throw new Error(reply?.kind === "failure" ? reply.message : "the model process is out of step");
}
