export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

/** Words that say how a question is put, and not what it is about. */
export const STOP_WORDS = wordSet(`
  a an the this that these those some any each every all both either neither such other another
  i me my mine myself we us our ours ourselves you your yours yourself yourselves
  he him his himself she her hers herself it its itself they them their theirs themselves
  i'm i've i'd i'll we're we've we'd we'll you're you've you'd you'll
  he'd he'll she'd she'll it'll they're they've they'd they'll let's
  am is are was were be been being do does did doing done have has had having
  will would shall should can could may might must
  isn't aren't wasn't weren't don't doesn't didn't haven't hasn't hadn't
  won't wouldn't shouldn't can't cannot couldn't mustn't
  what which who whom whose when where why how
  and or but nor so if then than because as while though although whether
  of in on at to for from by with without about into onto over under between among through
  during before after above below up down out off again once until against across
  not no yes there here too very just also only own same more most many much few ever please
`);

export const FIRST_PERSON = wordSet("i me my mine myself i'm i've i'd i'll we our we're we've");

export const SECOND_PERSON = wordSet("you your yours yourself you're you've you'd you'll");

/** Each line is a word and its forms that no stemmer can reach. Forms with two meanings are left out. */
const IRREGULAR_FORMS = `
  become became; begin began begun; break broke broken; bring brought; build built; buy bought;
  catch caught; choose chose chosen; come came; dig dug; draw drew drawn; drink drank drunk;
  drive drove driven; eat ate eaten; fall fell fallen; feed fed; feel felt; fight fought;
  find found; fly flew flown; forget forgot forgotten; freeze froze frozen; get got gotten;
  give gave given; go went gone goes; grow grew grown; hang hung; hear heard; hide hid hidden;
  hold held; keep kept; know knew known; lead led; learn learnt; lend lent; lose lost; make made;
  mean meant; meet met; pay paid; ride rode ridden; run ran; say said; see saw seen; seek sought;
  sell sold; send sent; shoot shot; show shown; sing sang sung; sit sat; sleep slept;
  speak spoke spoken; spend spent; stand stood; steal stole stolen; swim swam swum;
  take took taken; teach taught; tell told; think thought; throw threw thrown;
  understand understood; wake woke woken; wear wore worn; win won; write wrote written;
  child children; foot feet; man men; mouse mice; person people; tooth teeth; woman women;
  wife wives; knife knives
`;

/** Maps an irregular form to its dictionary form. */
export const BASE_FORMS: ReadonlyMap<string, string> = new Map(
  IRREGULAR_FORMS.split(";").flatMap((line) => {
    const [base = "", ...forms] = line.trim().split(/\s+/);
    return forms.map((form) => [form, base] as const);
  }),
);
