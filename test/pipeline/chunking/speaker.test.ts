import { expect, it } from "vitest";
import { speakerOf } from "../../../src/pipeline/chunking/speaker.js";

it.each([
  ["Ann: hello", "Ann"],
  ["assistant: ## Plan", "assistant"],
  ["  user:\nhello", "user"],
  ["Mary Jane O'Neil-Smith: hi", "Mary Jane O'Neil-Smith"],
  ["Dr. Okafor: breathe in", "Dr. Okafor"],
  ["Speaker 2: yes", "Speaker 2"],
  ["[10:42] Zoë: late again", "Zoë"],
  ["Наташа: привет", "Наташа"],
  ["प्रिया: नमस्ते", "प्रिया"],
  ["小明：你好", "小明"],
])("finds who speaks in %j", (text, name) => {
  expect(speakerOf(text)).toBe(name);
});

it.each([
  "",
  "No label here",
  "https://example.com/a: b",
  "see https://example.com",
  "10:30 is the time",
  "Meet at 10:30 today",
  "会议10：30开始",
  "C:\\Users\\ann",
  "std::vector is fine",
  "There are four things: a, b",
  "It failed. Reason: rain",
  "Note: bring a coat",
  "Step 2: stir",
  "First line\nAnn: hello",
])("finds nobody in %j", (text) => {
  expect(speakerOf(text)).toBeUndefined();
});
