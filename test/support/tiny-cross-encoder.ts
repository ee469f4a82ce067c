import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";

/** A protobuf message, as field numbers and values. The numbers are those of onnx.proto. */
type Fields = (readonly [number, number | string | Uint8Array | Fields])[];

const FLOAT = 1;
const INT64 = 7;
const ATTRIBUTE_TYPES = { int: 2, ints: 7 };
const SPECIAL_TOKENS = ["[UNK]", "[CLS]", "[SEP]"];

function encode(fields: Fields): Uint8Array {
  const writer = new BinaryWriter();
  for (const [number, value] of fields) {
    if (typeof value === "number") {
      writer.tag(number, WireType.Varint).int32(value);
    } else {
      const bytes = Array.isArray(value) ? encode(value) : Buffer.from(value);
      writer.tag(number, WireType.LengthDelimited).bytes(bytes);
    }
  }
  return writer.finish();
}

function repeated(number: number, values: readonly (string | Fields)[]): Fields {
  return values.map((value) => [number, value]);
}

function node(operator: string, inputs: string[], output: string, ...attributes: Fields[]): Fields {
  return [...repeated(1, inputs), [2, output], [4, operator], ...repeated(5, attributes)];
}

function attribute(name: string, type: keyof typeof ATTRIBUTE_TYPES, value: number): Fields {
  return [
    [1, name],
    [type === "int" ? 3 : 8, value],
    [20, ATTRIBUTE_TYPES[type]],
  ];
}

function matrix(name: string, elementType: number): Fields {
  const shape = repeated(1, [[[2, "batch"]], [[2, `${name}_width`]]]);
  const tensorType: Fields = [
    [1, elementType],
    [2, shape],
  ];
  return [
    [1, name],
    [2, [[1, tensorType]]],
  ];
}

function buildModel(weights: readonly number[]): Uint8Array {
  const data = new Uint8Array(Float32Array.from(weights).buffer);
  const graph: Fields = [
    ...repeated(1, [
      node("Gather", ["weights", "input_ids"], "each"),
      node("Cast", ["token_type_ids"], "in_passage", attribute("to", "int", FLOAT)),
      node("Mul", ["each", "in_passage"], "counted"),
      node("ReduceSum", ["counted"], "logits", attribute("axes", "ints", 1)),
    ]),
    [2, "tiny"],
    [
      5,
      [
        [1, weights.length],
        [2, FLOAT],
        [8, "weights"],
        [9, data],
      ],
    ],
    ...repeated(11, [matrix("input_ids", INT64), matrix("token_type_ids", INT64)]),
    [12, matrix("logits", FLOAT)],
  ];
  // IR version 7, and operator set 11.
  return encode([
    [1, 7],
    [7, graph],
    [8, [[2, 11]]],
  ]);
}

function buildTokenizer(tokens: readonly string[]): object {
  return {
    added_tokens: SPECIAL_TOKENS.map((content, id) => ({ id, content, special: true })),
    normalizer: { type: "Lowercase" },
    pre_tokenizer: { type: "BertPreTokenizer" },
    post_processor: { type: "BertProcessing", cls: ["[CLS]", 1], sep: ["[SEP]", 2] },
    decoder: null,
    model: {
      type: "WordPiece",
      unk_token: "[UNK]",
      continuing_subword_prefix: "##",
      vocab: Object.fromEntries(tokens.map((token, id) => [token, id])),
    },
  };
}

/** Writes a real ONNX model whose score is the sum of the weights of the passage's words. */
export function writeTinyCrossEncoder(folder: string, weights: Record<string, number>): void {
  const tokenizer = buildTokenizer([...SPECIAL_TOKENS, ...Object.keys(weights)]);
  writeFileSync(join(folder, "tokenizer.json"), JSON.stringify(tokenizer));
  const model = buildModel([...SPECIAL_TOKENS.map(() => 0), ...Object.values(weights)]);
  writeFileSync(join(folder, "model.onnx"), model);
}
