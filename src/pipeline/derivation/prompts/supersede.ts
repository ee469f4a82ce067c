import { z } from "zod";

export const SUPERSEDE_PROMPT = {
  rules: [
    "You compare memory 1 with each of the other memories.",
    "Two memories conflict only if they give different values for the same property of the same thing, so that both cannot hold at one time.",
    "Memories do not conflict if they only concern the same thing, say the same in other words, or tell of separate events.",
    "As conflicts, list the numbers of the memories that conflict with memory 1. When in doubt, leave one out.",
  ],
  schema: z.object({ conflicts: z.array(z.int()) }),
};
