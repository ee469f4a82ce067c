import type { Line } from "./lines.js";
import { forEachPaced } from "./pace.js";

const CHAT_ROLE = /^(?:user|human|assistant|ai|system|developer|tool)$/i;
const MODEL_ROLE = /^(?:assistant|ai)$/i;

/** When this share of its lines have a label, a text is a transcript whatever it is said to be. */
const MIN_LABELLED_SHARE = 0.5;

/**
 * Decides which labels name someone who speaks. Ordinary text has lines such as "Ingredients: …"
 * too, and taking one for a speaker would credit the rest of a turn to it.
 */
export async function findSpeakers(
  lines: readonly Line[],
  isKnownDialogue: boolean,
): Promise<(name: string) => boolean> {
  const uses = new Map<string, number>();
  let labelled = 0;
  let hasModelTurn = false;
  await forEachPaced(lines, ({ name }) => {
    if (name !== undefined) {
      uses.set(name, (uses.get(name) ?? 0) + 1);
      labelled++;
      hasModelTurn ||= MODEL_ROLE.test(name);
    }
  });
  const opener = lines[0]?.name;
  const isTranscript = isKnownDialogue || labelled >= lines.length * MIN_LABELLED_SHARE;
  if (!isTranscript && opener === undefined) {
    return () => false;
  }
  if (hasModelTurn) {
    // A model's answers are full of labels, so only the roles can be trusted.
    return (name) => name === opener || CHAT_ROLE.test(name);
  }
  const isExchange = opener !== undefined && (uses.get(opener) ?? 0) > 1;
  return (name) => isTranscript || isExchange || name === opener;
}
