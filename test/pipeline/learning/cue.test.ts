import { describe, expect, it } from "vitest";
import { packCue, unpackCue } from "../../../src/ledger/cues.js";
import type { BankRow } from "../../../src/ledger/schema.js";
import { likenessOf, toCue } from "../../../src/pipeline/learning/cue.js";
import { parseQuery, planQuery } from "../../../src/pipeline/retrieval/query-plan.js";

const bank: BankRow = {
  id: "bank",
  created_at: 0,
  written_at: 0,
  last_sequence: 1,
  memory_count: 1,
  term_count: 5,
  latest_said_at: 0,
  owner: "",
  settings: "{}",
};

function cueOf(text: string) {
  const query = parseQuery(text, Date.parse("2024-05-15T12:00:00Z"), "");
  const plan = planQuery(query, bank, new Map([["@ada", 1]]));
  return unpackCue(packCue(toCue({ text, query, plan })));
}

const page = Array.from({ length: 60 }, (_, index) => `word${index}`).join(" ");

describe("a cue made with no model", () => {
  it.each([
    ["Where is the spare key kept?", "Where do we keep spare keys?", 1],
    ["Where is the spare key kept?", "Where is the spare tyre kept?", 0],
    ["仓库的钥匙在哪里", "仓库的钥匙在哪里？", 1],
    ["which old red wooden garden chair broke", "which old red wooden garden chair ada broke", 0],
    [page, page, 1],
    [page, `${page} more`, 0],
  ])("likens %j to %j by %d", (left, right, likeness) => {
    expect(likenessOf(cueOf(left), cueOf(right))).toBe(likeness);
  });

  it("holds no word of the query", () => {
    const text = "Where is Quincehall's vault?";
    expect(packCue(cueOf(text))).not.toMatch(/where|quince|vault/i);
  });
});
