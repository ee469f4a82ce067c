import { afterAll, expect, it, onTestFinished } from "vitest";
import { LLM_CHECKS } from "../../../src/conformance/llm-suite.js";
import { createAnthropicLlm } from "../../../src/providers/anthropic/anthropic-llm.js";
import { anthropicOptionsSchema } from "../../../src/providers/anthropic/options.js";
import { answerWith, startAnthropicServer } from "../../support/anthropic-server.js";
import { describeConformance } from "../../support/conformance.js";
import { outbound } from "../../support/outbound.js";
import { startTestService } from "../../support/service.js";

const WINDOW = 4096;
const ANSWER = ["Ben does [1].", ...Array<string>(99).fill(" Truly.")];

const server = await startAnthropicServer(WINDOW);
server.reply = answerWith(ANSWER);
const section = { api_base: server.origin, api_key: "key", context_window: WINDOW };
afterAll(() => server.close());

describeConformance("the Anthropic LLM", LLM_CHECKS, () =>
  createAnthropicLlm(anthropicOptionsSchema.parse(section), outbound),
);

it("writes Reflect's answer when llm_provider is anthropic", async () => {
  const config = {
    llm_provider: "anthropic",
    llm_provider_config: section,
    derivation: { extract: false },
  };
  const { client, close } = await startTestService({ config });
  onTestFinished(close);
  await client.retain({ bankId: "b", content: "Ben repairs pumps." });

  expect(await client.reflect({ bankId: "b", query: "Who repairs pumps?" })).toMatchObject({
    answer: ANSWER.join(""),
    sources: [{ text: "Ben repairs pumps." }],
    usage: { outputTokens: ANSWER.length, estimated: false },
  });
});
