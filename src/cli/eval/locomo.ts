import { z } from "zod";
import type { JsonNode } from "../input/json-document.js";
import {
  type Bank,
  type BankMemory,
  checkShape,
  nodeAt,
  type Question,
  readDateField,
} from "./bank.js";

/** Category 5 is left out: its questions are adversarial, and have no answer in the dialogue. */
const KINDS = new Map([
  [1, "multi-hop"],
  [2, "temporal"],
  [3, "open-domain"],
  [4, "single-hop"],
]);

const SESSION_KEY = /^session_(\d+)$/;
/** Also finds the ids in mistyped evidence: "D8:6; D9:17", "D:11:26" and "D30:05". */
const TURN_ID = /D:?(\d+):(\d+)/g;

const sampleSchema = z.object({
  sample_id: z.string(),
  conversation: z.record(z.string(), z.unknown()),
  qa: z.array(
    z.object({ question: z.string(), evidence: z.array(z.string()).nullish(), category: z.int() }),
  ),
});

const sessionSchema = z.array(
  z.object({
    speaker: z.string(),
    dia_id: z.string(),
    text: z.string(),
    blip_caption: z.string().nullish(),
  }),
);

function readSession(conversation: JsonNode, key: string): BankMemory[] {
  const session = nodeAt(conversation, [key]);
  const occurredAt = readDateField(conversation, `${key}_date_time`);
  return checkShape(sessionSchema, session).map((turn, index) => {
    const photo = turn.blip_caption ? ` [photo: ${turn.blip_caption}]` : "";
    return {
      place: nodeAt(session, [index]).place,
      id: turn.dia_id,
      content: `${turn.speaker}: ${turn.text}${photo}`,
      occurredAt,
      sessionId: key,
    };
  });
}

function repairEvidence(written: readonly string[], knownIds: ReadonlySet<string>): string[] {
  const matches = [...written.join(" ").matchAll(TURN_ID)];
  const ids = matches.map(([, session, turn]) => `D${Number(session)}:${Number(turn)}`);
  return [...new Set(ids)].filter((id) => knownIds.has(id));
}

function sessionNumber(key: string): number {
  return Number(SESSION_KEY.exec(key)?.[1]);
}

/** Converts one conversation of LoCoMo's locomo10.json. */
export function readLocomoSample(node: JsonNode): Bank {
  const sample = checkShape(sampleSchema, node);
  const memories = Object.keys(sample.conversation)
    .filter((key) => SESSION_KEY.test(key))
    .sort((left, right) => sessionNumber(left) - sessionNumber(right))
    .flatMap((key) => readSession(nodeAt(node, ["conversation"]), key));
  const knownIds = new Set(memories.map(({ id }) => id));
  const questions = sample.qa.flatMap(({ question, evidence, category }): Question[] => {
    const kind = KINDS.get(category);
    if (kind === undefined) {
      return [];
    }
    return [{ query: question, kind, evidence: repairEvidence(evidence ?? [], knownIds) }];
  });
  return { name: sample.sample_id, set: "locomo", memories, questions };
}
