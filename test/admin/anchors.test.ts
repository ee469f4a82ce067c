import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { collect } from "../server/scripted-server.js";
import { bankOn } from "../support/bank.js";
import { eventually } from "../support/eventually.js";
import { failureOf } from "../support/failure.js";
import { clientsAs } from "../support/principals.js";
import { startTestService, type TestService } from "../support/service.js";

const RECIPE = "Simmer the lentils with cumin and garlic";
const GOAL = "The striker scored a goal in the football match";
const LIKING = "I prefer aisle seats";
const cooking = ["Fry the onions in butter", "A recipe for lentil soup with spices"];
const sport = ["The team won the football match", "He scored a goal"];

let service: TestService;
let admin: ReturnType<typeof clientsAs>["admin"];

beforeAll(async () => {
  service = await startTestService({
    config: {
      default_anchors: { sport },
      classification_threshold: 0.1,
      banks: {
        kitchen: { default_anchors: { cooking, sport: [] } },
        strict: { classification_threshold: 0.99 },
      },
    },
  });
  admin = clientsAs(service.url, undefined).admin;
});
afterAll(() => service.close());

async function categoriesIn(bankId?: string) {
  const bank = bankOn(service, bankId);
  await bank.retainAll([RECIPE, GOAL, LIKING]);
  return (await bank.list()).map(({ category }) => category);
}

describe("anchors", () => {
  it("are laid over the built-in ones, globally and then for a bank", async () => {
    const other = expect.not.stringMatching(/cooking|sport/);
    expect(await categoriesIn()).toEqual([other, "sport", "preference"]);
    expect(await categoriesIn("kitchen")).toEqual(["cooking", other, "preference"]);
  });

  it("give unknown below the bank's threshold", async () => {
    expect(await categoriesIn("strict")).toEqual(["unknown", "unknown", "unknown"]);
  });

  it("apply to new memories at once, and to stored ones when the bank is reindexed", async () => {
    const bank = bankOn(service);
    const { bankId } = bank;
    const { memoryId } = await bank.retain(RECIPE);
    const categories = ["cooking"];
    await admin.configureBank({ bankId, settings: { default_anchors: { cooking } } });
    await bank.retain("Roast the onions for the soup");
    expect(await bank.list({ categories })).toMatchObject([
      { text: "Roast the onions for the soup" },
    ]);

    await collect(admin.reindex({ bankId }));
    expect(await service.client.getMemory({ bankId, memoryId })).toMatchObject({
      category: "cooking",
      version: 1,
    });
    await eventually(async () => {
      const { hits } = await bank.recall("cumin", { categories, explain: true });
      return hits[0]?.explanation?.arms;
    }).toEqual(expect.arrayContaining(["semantic", "keyword"]));
  });

  it.each([
    [{ fact: Array(33).fill("A fact") }, /default_anchors.fact.*32/],
    [{ fact: ["x".repeat(257)] }, /default_anchors.fact.*256/],
    [{ fact: [" "] }, /not blank/],
    [{ unknown: ["Anything"] }, /near to no anchor/],
    [{ "Two Words": ["Anything"] }, /lower-case/],
    [
      Object.fromEntries(Array.from({ length: 17 }, (_, n) => [`kind${n}`, ["A"]])),
      /16 categories/,
    ],
  ])("are refused when malformed or past a limit (%#)", async (anchors, message) => {
    const settings = { default_anchors: anchors };
    expect(await failureOf(admin.createBank({ bankId: "refused", settings }))).toMatchObject({
      code: "invalid_argument",
      message: expect.stringMatching(message),
    });
  });
});
