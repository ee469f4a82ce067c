import { analyze } from "../terms/analyze.js";

/* Cues are stored. A change here makes paraphrases of older queries match less often. */

/** Maps each word of a group to the group's first. */
function groups(text: string): ReadonlyMap<string, string> {
  return new Map(
    text.split(";").flatMap((group) => {
      const words = group.trim().split(/\s+/);
      return words.map((word) => [word, words[0] ?? word] as const);
    }),
  );
}

/** Words that pick out a number, a time or a person with no digit or capital to show it. */
export const ANCHOR_TERMS: ReadonlySet<string> = new Set(
  analyze(`
    zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen
    sixteen seventeen eighteen nineteen twenty thirty forty fifty sixty seventy eighty ninety
    hundred thousand million billion dozen half twice
    first second third fourth fifth sixth seventh eighth ninth tenth last next previous
    monday tuesday wednesday thursday friday saturday sunday weekend weekday
    january february march april june july august september october november december
    spring summer autumn winter morning afternoon evening night
    mother mom mum father dad sister brother wife husband son daughter aunt uncle niece nephew
    cousin grandmother grandma grandfather grandpa girlfriend boyfriend
  `),
);

/** Stop words that turn a question into another. */
export const FRAME_WORDS = groups(`
  not no never without cannot isn't aren't wasn't weren't don't doesn't didn't haven't hasn't hadn't
  won't wouldn't shouldn't can't couldn't mustn't; before; after; above; below; off
`);

export const PERSONS = groups(`
  i me my mine myself i'm i've i'd i'll; we us our ours ourselves we're we've we'd we'll;
  you your yours yourself you're you've you'd you'll; he him his himself he'd he'll;
  she her hers herself she'd she'll; they them their theirs themselves they're they've
`);

/** "What" and "which" can stand in for any of these. */
export const QUESTION_WORDS = groups("who whom whose; when; where; why; how");
