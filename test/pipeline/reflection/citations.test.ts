import { create } from "@bufbuild/protobuf";
import { describe, expect, it } from "vitest";
import { HitSchema } from "../../../gen/astrocyte/v1/memory_pb.js";
import { findCited } from "../../../src/pipeline/reflection/citations.js";

const shown = [1, 2, 3, 4].map((number) => create(HitSchema, { memoryId: `m${number}` }));

describe("findCited", () => {
  it.each([
    ["So [3], and so [1][3].", [1, 3]],
    ["So [1, 4].", [1, 4]],
    ["So [2-4].", [2, 3, 4]],
    ["是的【2】 [^4]", [2, 4]],
    ["So [0], [5], [2, 99] and [1-99999999999999999999].", [2]],
    ["On [2021-03-02], 3 of them (1).", []],
  ])("reads %j as citing %j", (answer, numbers) => {
    expect(findCited(answer, shown)).toMatchObject(
      numbers.map((citation) => ({ citation, memoryId: `m${citation}` })),
    );
  });
});
