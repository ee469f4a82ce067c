import type { JsonObject, JsonValue, Message } from "@bufbuild/protobuf";
import type { Duration, Timestamp } from "@bufbuild/protobuf/wkt";
import type { ItemError } from "../gen/astrocyte/v1/errors_pb.js";
import type { AstrocyteError } from "./error.js";

type Fields<Shape> = Omit<Shape, "$typeName" | "$unknown">;

/**
 * A message as a plain object. A `Timestamp` is a `Date`, a `Duration` is a number of milliseconds,
 * and the error of a batch's item is an `AstrocyteError`.
 */
export type Native<Shape> = Shape extends Timestamp
  ? Date
  : Shape extends Duration
    ? number
    : Shape extends ItemError
      ? AstrocyteError
      : Shape extends Message
        ? { [Key in keyof Fields<Shape>]: Native<Shape[Key]> }
        : Shape extends JsonValue | Uint8Array | bigint | undefined
          ? Shape
          : { [Key in keyof Shape]: Native<Shape[Key]> };

/** What a request may be given as: like `Native`, with every field optional. */
export type NativeInput<Shape> = Shape extends Timestamp
  ? Date
  : Shape extends Duration
    ? number
    : Shape extends Message
      ? { readonly [Key in keyof Fields<Shape>]?: NativeInput<Shape[Key]> }
      : Shape extends (infer Item)[]
        ? readonly NativeInput<Item>[]
        : JsonObject extends Shape
          ? { readonly [key: string]: unknown }
          : Shape extends JsonValue | Uint8Array | bigint | undefined
            ? Shape
            : { readonly [Key in keyof Shape]: NativeInput<Shape[Key]> };
