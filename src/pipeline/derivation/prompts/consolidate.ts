import { z } from "zod";

export const CONSOLIDATE_PROMPT = {
  rules: [
    "You sum up memory 1 together with those of the other memories that are about the same subject.",
    "As observation, write one or two sentences that say what they show together, and as sources list the numbers of all the memories that it rests on.",
    "State only what the memories state. Keep to their own words, in their own language: never translate.",
    "Leave out words of time that depend on the day on which they were said.",
    "If no other memory is about the same subject, leave both observation and sources empty.",
  ],
  schema: z.object({ observation: z.string(), sources: z.array(z.int()) }),
};
