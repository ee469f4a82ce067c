import { dot } from "./vectors.js";

/** Examples of each kind of memory, on unrelated topics, so that their mean is the kind itself. */
export const CATEGORY_ANCHORS: Readonly<Record<string, readonly string[]>> = {
  fact: [
    "This is a statement of fact.",
    "The building has four floors.",
    "The service runs on port 443 and stores its data in a database.",
    "Water boils at 100 degrees.",
    "The price is 30 dollars a month.",
    "The office opens at nine on weekdays.",
    "The package weighs two kilograms.",
  ],
  preference: [
    "This is a personal preference.",
    "I prefer this one to the other.",
    "I really love it, it is my favourite.",
    "I don't like that at all.",
    "She enjoys quiet places and hates crowds.",
    "The user likes short answers better than long ones.",
    "My favourite food is soup.",
  ],
  instruction: [
    "This is a rule to follow.",
    "Always do it this way.",
    "Never share this with anyone.",
    "You must check it before you continue.",
    "Please make sure to reply in this format.",
    "Do not change anything without asking first.",
    "Remember to lock the door when you leave.",
  ],
  event: [
    "This is something that happened.",
    "Yesterday we went there and met them.",
    "It broke down last night and was repaired this morning.",
    "They moved last month.",
    "I finished it last week.",
    "The meeting took place on Tuesday.",
    "The shipment arrived two days ago.",
  ],
  entity: [
    "This is about a specific person or organisation.",
    "Maria is a nurse who works at the city hospital.",
    "He is my brother and the manager of the team.",
    "Northwind is a company based in Canada.",
    "Porto is a city in Portugal.",
    "Her name is Dr Chen and she is our contact.",
    "John Smith is the founder and chief executive.",
  ],
};

/** Below this cosine a text is no nearer to a category than chance would put it. */
const CLASSIFICATION_THRESHOLD = 0.05;

/** The category whose mean anchor is nearest to a text's vector. */
export function classify(vector: Float32Array, means: ReadonlyMap<string, Float32Array>): string {
  let best = { category: "unknown", cosine: CLASSIFICATION_THRESHOLD };
  for (const [category, mean] of means) {
    const cosine = dot(vector, mean);
    if (cosine > best.cosine) {
      best = { category, cosine };
    }
  }
  return best.category;
}
