import { expect, it } from "vitest";
import { sumOf } from "../../../src/pipeline/ranking/sum-signals.js";
import { SIGNAL_NAMES } from "../../../src/pipeline/ranking/weights.js";

it.each(SIGNAL_NAMES)("counts %s once, at its own weight", (name) => {
  const weights = Object.fromEntries(SIGNAL_NAMES.map((each, index) => [each, index + 1]));
  const signals = Object.fromEntries(SIGNAL_NAMES.map((each) => [each, each === name ? 2 : 0]));

  expect(sumOf(signals, weights)).toBe(2 * weights[name]);
});
