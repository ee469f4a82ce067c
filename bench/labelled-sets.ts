import { readFileSync } from "node:fs";
import type { ReadyModel } from "../src/pipeline/embedding/ready-model.js";
import { findTensions, type Shown } from "../src/pipeline/tensions/find-tensions.js";
import type { BankPolicy } from "../src/policy/bank-policy.js";

const { signal } = new AbortController();

/** A labelled example that the server gets wrong. */
type Mistake = string;

export interface TensionScore {
  readonly pairs: number;
  readonly precision: number;
  readonly recall: number;
  readonly mistakes: readonly Mistake[];
}

/** The rows of a file in bench/labelled, from the root of the repository. */
function readRows(name: string): string[][] {
  return readFileSync(`bench/labelled/${name}.txt`, "utf8")
    .split(/\r?\n/)
    .filter((line) => line !== "" && !line.startsWith("#"))
    .map((line) => line.split(" | "));
}

async function embed(model: ReadyModel, texts: readonly string[]): Promise<Shown[]> {
  const contents = texts.map((text) => ({ text, contentType: "text" }));
  const results = await model.embedDocuments(contents, signal);
  return texts.map((text, index) => {
    const identity = { bankId: "", memoryId: String(index), speaker: "", saidAt: 0 };
    return { text, record: { ...identity, sequence: index, embedding: results[index]?.embedding } };
  });
}

export async function scoreTensions(
  model: ReadyModel,
  part: "tuning" | "held-out",
  threshold: number,
): Promise<TensionScore> {
  const judged = [];
  for (const [label, ...texts] of readRows(`tensions-${part}`)) {
    const isFound = findTensions(await embed(model, texts), threshold).length > 0;
    judged.push({ isFound, isTension: label === "tension", row: [label, ...texts].join(" | ") });
  }
  const right = judged.filter(({ isFound, isTension }) => isFound && isTension).length;
  return {
    pairs: judged.length,
    precision: right / judged.filter(({ isFound }) => isFound).length,
    recall: right / judged.filter(({ isTension }) => isTension).length,
    mistakes: judged
      .filter(({ isFound, isTension }) => isFound !== isTension)
      .map(({ row }) => row),
  };
}

/** The share of the labelled memories that get their label, in all and for each category. */
export async function scoreCategories(
  model: ReadyModel,
  policy: Pick<BankPolicy, "default_anchors" | "classification_threshold">,
): Promise<Record<string, number>> {
  const rows = readRows("categories");
  const classify = await model.classifierFor(policy, signal);
  const memories = await embed(
    model,
    rows.map(([, text = ""]) => text),
  );
  const judged = memories.map(({ record }, index) => {
    const label = rows[index]?.[0] ?? "";
    return { label, isRight: record.embedding && classify(record.embedding) === label };
  });
  const labels = ["all", ...new Set(judged.map(({ label }) => label))];
  return Object.fromEntries(
    labels.map((name) => {
      const own = judged.filter(({ label }) => name === "all" || label === name);
      return [name, own.filter(({ isRight }) => isRight).length / own.length];
    }),
  );
}
