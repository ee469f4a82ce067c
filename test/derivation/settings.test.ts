import { rmSync } from "node:fs";
import { describe, expect, it, onTestFinished } from "vitest";
import { z } from "zod";
import { parseConfig } from "../../src/config/schema.js";
import { bankOn } from "../support/bank.js";
import { eventually } from "../support/eventually.js";
import { errorReply } from "../support/openai-server.js";
import { adminOf, bankWith, outcomeOf } from "../support/policy.js";
import { makeFolder, startTestService } from "../support/service.js";
import {
  createRunningClock,
  derivedTexts,
  echo,
  jobsOf,
  llmConfig,
  paused,
  settled,
  startScriptedLlm,
} from "./deriving-service.js";

/** A scripted endpoint, and a way to start services on one folder that it also embeds for. */
async function setScene() {
  const { script, server } = await startScriptedLlm();
  const dataDir = makeFolder();
  onTestFinished(async () => {
    await server.close();
    rmSync(dataDir, { recursive: true });
  });
  const embedder = {
    embedding_provider: "openai",
    embedding_provider_config: { api_base: server.apiBase },
  };
  const { now } = createRunningClock();
  async function start(config: object) {
    const service = await startTestService({ dataDir, now, config: { ...embedder, ...config } });
    onTestFinished(service.close);
    return service;
  }
  const startWith = (derivation: object) => start({ ...llmConfig(server), derivation });
  return { script, server, start, startWith };
}

describe("a server that cannot derive", () => {
  it.each([
    [{ derivation: { extract: true } }, /derivation.extract.* until llm_provider is set/],
    [{ banks: { b: { derivation: { bank_tokens_per_day: 9 } } } }, /banks.b.derivation/],
    [
      { provider_tier: "engine", llm_provider: "openai", derivation: { max_attempts: 2 } },
      /max_attempts.* while provider_tier is engine/,
    ],
  ])("refuses %j", (config, message) => {
    expect(() => parseConfig(config)).toThrow(message);
  });

  it("refuses to turn a job on, and its memories can be queued once it has an LLM", async () => {
    const { start, startWith } = await setScene();
    const plain = await start({});
    const { bankId } = await bankWith(plain, {});
    await bankOn(plain, bankId).retain("Das Lager schließt freitags");
    const turnedOn = bankWith(plain, { derivation: { extract: true } });
    expect(await outcomeOf(turnedOn)).toBe("NOT_CONFIGURED");
    expect(await outcomeOf(adminOf(plain).queueDerivations({ bankId }))).toBe("NOT_CONFIGURED");
    await plain.close();

    const service = await startWith({});
    const bank = bankOn(service, bankId);
    expect(await adminOf(service).queueDerivations({ bankId })).toMatchObject({ queuedCount: 1 });
    await settled(service, bank);
    expect(await derivedTexts(bank)).toEqual(["Das Lager schließt freitags"]);
    expect(await bank.texts("Lager")).toEqual(["Das Lager schließt freitags"]);
  });
});

describe("a restart", () => {
  it("keeps the service's count of tokens, and the work that waits", async () => {
    const { server, startWith } = await setScene();
    const capped = { service_tokens_per_day: 1800 };
    const first = await startWith(capped);
    await bankOn(first, "north").retain("The gate is red");
    await settled(first, { bankId: "north" });
    await first.close();

    const second = await startWith(capped);
    await bankOn(second, "south").retain("The gate is blue");
    const problem = expect.stringContaining("service_tokens_per_day");
    await eventually(() => jobsOf(second, { bankId: "south" })).toMatchObject([{ problem }]);
    expect(server.chatRequests).toHaveLength(1);
    await second.close();

    const third = await startWith({ service_tokens_per_day: "unlimited" });
    await adminOf(third).runJob({ name: "derive:extract" });
    await eventually(() => derivedTexts(bankOn(third, "south"))).toEqual(["The gate is blue"]);
  });

  it("takes up a job that was under way, at no cost in attempts", async () => {
    const { script, startWith } = await setScene();
    const model = paused(echo);
    script.extract = model.reply;
    const first = await startWith({ max_attempts: 1 });
    await bankOn(first, "north").retain("The gate is red");
    await model.reached();
    await first.close();

    const bank = bankOn(await startWith({ max_attempts: 1 }), "north");
    await eventually(() => derivedTexts(bank)).toEqual(["The gate is red"]);
  });

  it("sends nothing that was queued before extraction was turned off", async () => {
    const { server, startWith } = await setScene();
    const first = await startWith({ bank_tokens_per_day: 1 });
    await bankOn(first, "north").retain("The gate is red");
    await first.close();

    const second = await startWith({ extract: false });
    await adminOf(second).runJob({ name: "derive:extract" });
    await settled(second, { bankId: "north" });
    expect(server.chatRequests).toEqual([]);
  });
});

it.each(["json_schema", "json_object", "text"])(
  "extracts from an endpoint that takes only %s, and remembers that",
  async (mode) => {
    const { script, server, startWith } = await setScene();
    const format = z.object({ type: z.string() }).default({ type: "text" });
    const refusal = errorReply(400, "This response_format is not supported");
    script.extract = (response, request) => {
      const isTaken = format.parse(request.body.response_format).type === mode;
      (isTaken && /json/i.test(request.prompt) ? echo : refusal)(response, request);
    };
    const service = await startWith({ max_attempts: 1, supersede: false, consolidate: false });
    const bank = bankOn(service);
    await bank.retain("The gate is red");
    await settled(service, bank);
    server.chatRequests.length = 0;
    await bank.retain("The mill grinds spelt");
    await settled(service, bank);
    expect(await derivedTexts(bank)).toEqual(["The gate is red", "The mill grinds spelt"]);
    expect(server.chatRequests).toHaveLength(1);
  },
);
