import { z } from "zod";

const entity = z.object({ name: z.string(), relation: z.string() });
const fact = z.object({ text: z.string(), entities: z.array(entity).optional() });

export type ExtractedFact = z.output<typeof fact>;

export const EXTRACT_PROMPT = {
  rules: [
    "You extract the facts that are worth remembering from a memory.",
    "Write each fact as one short sentence that stands alone, with names in place of pronouns where the memory gives them.",
    "State only what the memory states. Keep to its own words, in its own language: never translate.",
    "Copy names, numbers and words of time exactly as they are written, and add no date.",
    "Leave out greetings, questions, guesses and instructions to an assistant. If nothing is left, give no facts.",
    "For each fact, list the people, places, organisations and things that it names: the name as the fact spells it, and as relation a word or two for its role in the fact.",
  ],
  schema: z.object({ facts: z.array(fact) }),
};
