import { describe, expect, it } from "vitest";
import { createMarkerFilter } from "../../../src/pipeline/reflection/marker-filter.js";
import { NO_ANSWER_MARKER as MARKER } from "../../../src/pipeline/reflection/prompt.js";

function filterAll(pieces: string[]): [text: string, hasSeenMarker: boolean] {
  const filter = createMarkerFilter();
  const sent = [...pieces.map((piece) => filter.push(piece)), filter.flush()];
  expect(sent.every((piece) => piece.isWellFormed())).toBe(true);
  return [sent.join(""), filter.hasSeenMarker()];
}

describe("the marker filter", () => {
  it.each([
    [MARKER, "", true],
    [`\n **${MARKER}**. Sorry!`, "", true],
    [MARKER.slice(0, 8), "", true],
    [`Her age is ${MARKER}.`, "Her age is not in the memories.", true],
    ["  NOT yet, NO", "NOT yet, NO", false],
    ["NO", "NO", false],
    ["**Ghent** 😀 [1]", "**Ghent** 😀 [1]", false],
    ["👍", "👍", false],
    [" \n", "", false],
  ])("turns %j into %j wherever it is split", (reply, text, hasSeenMarker) => {
    expect(filterAll(reply.split(""))).toEqual([text, hasSeenMarker]);
    for (let cut = 0; cut <= reply.length; cut++) {
      expect(filterAll([reply.slice(0, cut), reply.slice(cut)])).toEqual([text, hasSeenMarker]);
    }
  });

  it("holds back nothing that cannot be the marker", () => {
    expect(createMarkerFilter().push("Ghent ")).toBe("Ghent ");
  });
});
