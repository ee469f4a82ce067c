import { parse } from "node:path";
import { z } from "zod";
import { CommandError } from "../command-error.js";
import { type JsonNode, parseJson, withoutFence } from "../input/json-document.js";
import type { Source } from "../input/source.js";
import { quoted } from "../output/wording.js";
import { type Bank, checkShape, nodeAt, readDateField } from "./bank.js";
import { readLocomoSample } from "./locomo.js";

const label = z.union([z.string(), z.number()], "expected a string").transform(String);

const bankSchema = z.object({
  memories: z.array(z.object({ id: label, content: z.string(), session_id: label.nullish() })),
  questions: z.array(
    z.object({ query: z.string().min(1), kind: label.nullish(), evidence: z.array(label) }),
  ),
});

function readBank(root: JsonNode, name: string): Bank {
  const bank = checkShape(bankSchema, root);
  const memories = bank.memories.map(({ id, content, session_id }, index) => {
    const node = nodeAt(root, ["memories", index]);
    const occurredAt = readDateField(node, "occurred_at");
    return { place: node.place, id, content, occurredAt, sessionId: session_id ?? undefined };
  });
  const questions = bank.questions.map(({ query, kind, evidence }) => ({
    query,
    kind: kind ?? "unlabelled",
    evidence: [...new Set(evidence)],
  }));
  return { name, set: /^(.+)-\d+/.exec(name)?.[1] ?? name, memories, questions };
}

/** Reads a bank file, or LoCoMo's own file, which holds a bank for each conversation. */
export function readBanks(source: Source): Bank[] {
  if (source.text.trim() === "") {
    throw new CommandError(`${source.name} is empty`);
  }
  const root = parseJson(withoutFence(source));
  if (root.type === "array") {
    return root.items.map((sample) => readLocomoSample(sample));
  }
  return [readBank(root, parse(source.name).name)];
}

/** Keeps the banks with these names. A name that matches none is an error. */
export function selectBanks(banks: readonly Bank[], names: readonly string[]): Bank[] {
  const known = banks.map((bank) => bank.name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new CommandError(
      `--only names ${quoted(unknown)}, but the files hold ${known.join(", ")}`,
    );
  }
  return banks.filter((bank) => names.includes(bank.name));
}
