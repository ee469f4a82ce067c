import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import type { Bank } from "../../../src/cli/eval/bank.js";
import { readBanks, selectBanks } from "../../../src/cli/eval/read-banks.js";

function fixture(name: string): string {
  return readFileSync(new URL(`../fixtures/${name}`, import.meta.url), "utf8");
}

describe("bank files", () => {
  const text = fixture("workshop-1.json");

  it.each([
    ["data/two-words-12.json", "two-words"],
    ["a-1-2.json", "a-1"],
    ["plain.json", "plain"],
  ])("puts %s in the set %s", (name, set) => {
    expect(readBanks({ name, text })[0]?.set).toBe(set);
  });

  it.each([
    ['"content": "Tomas', '"body": "Tomas', /^b\.json:5: content: .*expected string/],
    ["2023-06-20T", "2023-06-31T", /^b\.json:5: occurred_at "2023-06-31/],
  ])("names the line where %s became %s", (before, after, message) => {
    expect(() => readBanks({ name: "b.json", text: text.replace(before, after) })).toThrow(message);
  });
});

describe("LoCoMo's file", () => {
  const banks: Bank[] = readBanks({ name: "locomo10.json", text: fixture("locomo.json") });

  it("gives turns in session order, with speaker, photo and time", () => {
    const turns = banks[0]?.memories.map(({ id, content, sessionId, occurredAt }) =>
      [id, sessionId, new Date(occurredAt?.startMs ?? 0).toISOString(), content].join(" "),
    );
    expect(turns).toEqual([
      "D2:1 session_2 2023-05-08T13:56:00.000Z Ines: My kiln cracked last week. [photo: a brick kiln]",
      "D2:2 session_2 2023-05-08T13:56:00.000Z Tomas: I bought a red canoe.",
      "D10:1 session_10 2023-06-02T00:05:00.000Z Tomas: I sold my canoe to a dentist.",
    ]);
  });

  it("keeps categories 1 to 4 and repairs their evidence", () => {
    expect(banks[0]?.questions.map(({ kind, evidence }) => [kind, evidence])).toEqual([
      ["multi-hop", ["D2:2", "D10:1"]],
      ["temporal", ["D2:1"]],
      ["open-domain", ["D2:1"]],
      ["single-hop", []],
    ]);
  });

  it("selects conversations by name, and refuses an unknown one", () => {
    expect(selectBanks(banks, ["conv-2"]).map(({ name }) => name)).toEqual(["conv-2"]);
    expect(() => selectBanks(banks, ["conv-3"])).toThrow(/"conv-3".*conv-1, conv-2/);
  });
});
