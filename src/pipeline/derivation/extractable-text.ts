import type { MemoryContent } from "../../ledger/records.js";
import { readSpeakerLabel } from "../chunking/speaker.js";
import { contentTerms } from "./wording.js";

/** The roles under which chat APIs carry instructions to a model. */
const INSTRUCTION_ROLE = /^(?:system|developer|system[ _-]?(?:prompt|message))$/i;

/** The labels that end such a role's turn. Any other may be a heading within the instructions. */
const CHAT_ROLE = /^(?:user|human|assistant|ai|agent|model|tool)$/i;

/** How instructions open when nothing labels them. */
const PERSONA =
  /^\s*You are (?:\w+, )?(?:an?|the) [^.\n]{0,80}\b(?:assistant|AI|chatbot|language model)\b/i;

/** Recall's `context`, whole or cut short. What it holds is remembered already. */
const RECALL_BLOCK = /<memories>(?=\s*\[\d)[\s\S]*?(?:<\/memories>|$)/g;

const PLEASANTRIES = new Set(
  contentTerms(`thanks thank thx cheers lot ok okay sure yeah yep nope great good nice cool fine
    perfect alright right got hi hello hey bye goodbye welcome sorry morning evening night`),
);

function withoutInstructions(text: string): string {
  const lines = text.split("\n");
  const labels = lines.map((line) => readSpeakerLabel(line)?.name ?? "");
  // Among labels of which none is a chat's, "System" and "Developer" are the fields of a form.
  const others = labels.filter((label) => label !== "" && !INSTRUCTION_ROLE.test(label));
  if (others.length > 0 && !others.some((label) => CHAT_ROLE.test(label))) {
    return text;
  }
  let isInstruction = false;
  const kept = lines.filter((_, index) => {
    const label = labels[index] ?? "";
    isInstruction = INSTRUCTION_ROLE.test(label) || (isInstruction && !CHAT_ROLE.test(label));
    return !isInstruction;
  });
  return kept.join("\n");
}

function saysSomething(line: string): boolean {
  const speech = readSpeakerLabel(line)?.speech ?? line;
  return contentTerms(speech).some((term) => !PLEASANTRIES.has(term));
}

/**
 * The part of a memory that may hold new facts: none of the instructions to a model or earlier
 * recalls that agents store with each turn. Empty if only pleasantries remain.
 */
export function extractableText(
  memory: Pick<MemoryContent, "text" | "metadata" | "contentType">,
): string {
  const { text, metadata, contentType } = memory;
  const roles = [metadata.role, contentType].filter((role) => typeof role === "string");
  if (roles.some((role) => INSTRUCTION_ROLE.test(role)) || PERSONA.test(text)) {
    return "";
  }
  const rest = withoutInstructions(text.replace(RECALL_BLOCK, "")).trim();
  return rest.split("\n").some(saysSomething) ? rest : "";
}
