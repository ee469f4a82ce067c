import { describe, expect, it } from "vitest";
import { canConflict } from "../../../src/pipeline/tensions/can-conflict.js";
import { findConflict, readClaims } from "../../../src/pipeline/tensions/find-conflict.js";

function conflictInBothOrders(left: string, right: string) {
  const [one, other] = [readClaims(left), readClaims(right)];
  return [findConflict(one, other), findConflict(other, one)].map((each) => each !== undefined);
}

describe("two texts", () => {
  it.each([
    ["The shop accepts cash", "The shop no longer accepts cash"],
    ["I eat meat", "I don’t eat meat"],
    ["The plan costs $30", "The plan costs $45"],
    ["The meeting is on Tuesday", "We moved the meeting to Friday"],
    ["The road is safe", "The road is dangerous"],
    ["Alice is my manager", "My manager is Robert"],
    ["Ada: Hi! I live in Lyon. And you?", "Ada moved to Ghent in May"],
  ])("conflict: %s / %s", (left, right) => {
    expect(conflictInBothOrders(left, right)).toEqual([true, true]);
  });

  it.each([
    ["The bakery sells rye", "The bakery sells wheat"],
    ["The meeting is at 3pm", "The meeting is at 15:00"],
    ["The depot is in Lyon", "The depot is in France"],
    ["Ann: I live in Lyon", "Bob: I live in Ghent"],
    ["Dock 7 is open", "Dock 8 is closed"],
    ["The pump failed on Monday", "The pump failed on Thursday"],
    ["I joined a choir", "I joined a gym"],
    ["I live in Lyon", "I might move to Ghent"],
    ["", "?!"],
  ])("do not conflict: %s / %s", (left, right) => {
    expect(conflictInBothOrders(left, right)).toEqual([false, false]);
  });
});

describe("the guard on another judge's claim", () => {
  it.each([
    ["The depot is in Lyon", "The depot moved to Ghent", true],
    ["The bakery sells rye", "The bakery sells wheat", true],
    ["Das Lager ist in Lyon", "Das Lager ist in Gent", true],
    ["The bakery sells rye", "The bakery owns a van", false],
    ["The bakery sells rye", "The bakery sells rye", false],
    ["Ada lives in Lyon", "Ben lives in Ghent", false],
  ])("%s / %s: %s", (left, right, expected) => {
    expect(canConflict(left, right)).toBe(expected);
  });
});
