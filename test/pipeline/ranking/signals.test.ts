import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { type Bank, bankOn } from "../../support/bank.js";
import { startTestService, type TestService } from "../../support/service.js";

const VIOLIN = "On Sunday I cleaned the garage, paid the bills, and restrung my old violin";
const CHORES = "On Monday I cleaned the attic, paid the rent, and repainted my old fence";

let service: TestService;

beforeAll(async () => {
  service = await startTestService({ config: { recall_min_relevance: 0 } });
});
afterAll(() => service.close());

async function signalsOf(bank: Bank, query: string, effort = "balanced") {
  const { hits } = await bank.recall(query, { effort, explain: true, readOnly: true });
  return (text: string, name: string) =>
    hits.find((hit) => hit.text === text)?.explanation?.signals.find((each) => each.name === name)
      ?.value ?? 0;
}

describe("late interaction", () => {
  it("finds a related word among many others, in thorough recall only", async () => {
    const bank = bankOn(service);
    await bank.retainAll([VIOLIN, CHORES]);
    const thorough = await signalsOf(bank, "Which instrument?", "thorough");
    const balanced = await signalsOf(bank, "Which instrument?");

    expect(thorough(VIOLIN, "token_match")).toBeGreaterThan(thorough(CHORES, "token_match") + 0.1);
    expect(balanced(VIOLIN, "cosine")).toBeGreaterThan(0);
    expect(balanced(VIOLIN, "token_match")).toBe(0);
  });

  it("scores a clear match much as the default effort does", async () => {
    const bank = bankOn(service);
    await bank.retainAll([VIOLIN, CHORES]);
    const scoreAt = async (effort: string) =>
      (await bank.recall("When did I restring the violin?", { effort })).hits[0]?.score ?? 0;

    expect(await scoreAt("thorough")).toBeGreaterThan(0.7);
    expect(Math.abs((await scoreAt("thorough")) - (await scoreAt("balanced")))).toBeLessThan(0.1);
  });
});

describe("the signals of a conversation", () => {
  const turns = ["Ada: Nice weather today", "Ada: I went to a concert", "Ada: I went there too"];

  it("favour what follows a good hit, and new words over repeated ones", async () => {
    const bank = bankOn(service);
    await bank.retainAll(turns.map((content) => ({ content, sessionId: "chat" })));
    const signal = await signalsOf(bank, "concert");
    const [before = "", hit = "", after = ""] = turns;

    expect(signal(after, "follows_hit")).toBeGreaterThan(0.5);
    expect(signal(before, "follows_hit")).toBe(0);
    expect(signal(hit, "fresh_words")).toBeGreaterThan(signal(after, "fresh_words"));
  });

  it("are all 0 for plain memories", async () => {
    const bank = bankOn(service);
    await bank.retainAll(turns);
    const { hits } = await bank.recall("concert", { explain: true });
    const names = hits.flatMap((hit) => hit.explanation?.signals.map(({ name }) => name) ?? []);

    expect(names).toContain("cosine");
    for (const name of ["follows_hit", "fresh_words", "blandness", "repetition", "past_tense"]) {
      expect(names).not.toContain(name);
    }
  });
});
