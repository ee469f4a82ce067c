import { create, type JsonObject, toBinary } from "@bufbuild/protobuf";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { Code } from "@connectrpc/connect";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import {
  BatchRetainRequestSchema as Batch,
  RetainRequestSchema as Retain,
} from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { LIMITS } from "../../../src/memory/limits.js";
import { readBinaryRequest } from "../../../src/server/request/binary-request.js";
import { MAX_NESTING } from "../../../src/server/request/request-errors.js";

const BATCH = create(Batch, {
  bankId: "b",
  items: [
    { content: "café", tags: ["a", ""], importance: 0, occurredAt: { seconds: -5n, nanos: 1 } },
    { metadata: { list: [1, "two", null, true, { deep: [] }], "": {} } },
  ],
});

/** Nests length-delimited fields, given outermost first, around nothing. */
function nest(fieldNumbers: number[]): Uint8Array {
  const heads: Uint8Array[] = [];
  let length = 0;
  for (const number of fieldNumbers.toReversed()) {
    const writer = new BinaryWriter().tag(number, WireType.LengthDelimited);
    const head = Buffer.from(writer.uint32(length).finish());
    heads.push(head);
    length += head.length;
  }
  return Buffer.concat(heads.reverse());
}

test("reads what protobuf writes, and passes over fields from a newer client", () => {
  const newer = new BinaryWriter().tag(99, WireType.LengthDelimited).string("new").finish();
  const bytes = Buffer.concat([toBinary(Batch, BATCH), newer]);
  expect(readBinaryRequest(Batch, bytes)).toEqual(BATCH);
});

test("reads the fullest batch that the limits on counts allow", () => {
  const tags = Array.from({ length: LIMITS.labels }, (_, index) => `t${index}`);
  const metadata = Object.fromEntries(tags.map((tag) => [tag, 1]));
  const items = Array.from({ length: LIMITS.batchItems }, () => ({ content: "a", tags, metadata }));
  const bytes = toBinary(Batch, create(Batch, { items }));
  expect(readBinaryRequest(Batch, bytes).items).toHaveLength(LIMITS.batchItems);
});

test("leaves metadata that is only somewhat too deep to the use case", () => {
  let metadata: JsonObject = {};
  for (let depth = 1; depth < MAX_NESTING; depth++) {
    metadata = { a: metadata };
  }
  const bytes = toBinary(Batch, create(Batch, { items: [{ metadata }] }));
  expect(readBinaryRequest(Batch, bytes).items[0]?.metadata).toEqual(metadata);
});

test.each([
  ["structs", [1, 2, 5]],
  ["lists", [6, 1]],
])("refuses %s nested 100,000 deep by their field", (kind, level) => {
  const levels = Array.from({ length: 100_000 }, () => level).flat();
  const bytes = nest([2, 2, ...(kind === "lists" ? [1, 2] : []), ...levels]);
  expect(() => readBinaryRequest(Batch, bytes)).toThrow(
    expect.objectContaining({ reason: ErrorReason.LIMIT_EXCEEDED, field: "items[0].metadata" }),
  );
});

test("refuses millions of empty items without building them", () => {
  const bytes = Buffer.alloc(LIMITS.requestBytes, Buffer.from([0x12, 0]));
  expect(() => readBinaryRequest(Batch, bytes)).toThrow("too many values");
});

test.each([
  [[0x12, 1, 0xff], "content", "not valid UTF-8"],
  [[0x22, 0, 0x22, 9, 0x61], "tags[1]", "cut short"],
  [[0x10, 1], "content", "wrong wire type"],
  [[0x58, 1], "importance", "wrong wire type"],
  [[0x80], "", "not a binary RetainRequest"],
  [Array.from({ length: 100_000 }, () => 0x7b), "", "not a binary RetainRequest"],
])("says what is wrong with bad bytes (%#)", (bytes, field, message) => {
  expect(() => readBinaryRequest(Retain, Uint8Array.from(bytes))).toThrow(
    expect.objectContaining({ field, message: expect.stringContaining(message) }),
  );
});

test("a damaged message is read, or refused as an invalid argument", () => {
  const whole = toBinary(Batch, BATCH);
  const position = fc.nat(whole.length - 1);
  const property = fc.property(position, fc.nat(255), position, (index, byte, cut) => {
    try {
      readBinaryRequest(Batch, whole.with(index, byte).subarray(0, Math.max(index + 1, cut)));
    } catch (error) {
      expect(error).toMatchObject({ name: "ServiceError", code: Code.InvalidArgument });
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
