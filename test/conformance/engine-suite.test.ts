import { afterAll, describe, expect, it, onTestFinished } from "vitest";
import { engineChecks } from "../../src/conformance/engine-suite.js";
import { createPluginEngine } from "../../src/providers/plugin/engine.js";
import { createLogger } from "../../src/telemetry/logger.js";
import { type Capabilities, createWordEngine, type Handlers } from "../engine/word-engine.js";
import { createSubject, describeConformance } from "../support/conformance.js";
import { connectPlugin } from "../support/connect-plugin.js";
import { startPluginServer } from "../support/plugin-server.js";

const logger = createLogger({ level: "error", format: "text" });

async function serve(capabilities: Capabilities) {
  const engine = createWordEngine(capabilities);
  const server = await startPluginServer(engine.routes);
  const plugin = connectPlugin({ address: server.address }, { logger });
  return {
    engine,
    open: (namespace: string) => createPluginEngine(plugin, { namespace }),
    close: () => plugin.close().then(server.close),
  };
}

const able = await serve({ reflect: true });
const limited = await serve({ forget: false, filters: [], maxRetainBytes: 200 });
afterAll(async () => {
  await Promise.all([able.close(), limited.close()]);
});

describeConformance("an engine that can do everything", engineChecks, able.open);
describeConformance("an engine that can do little", engineChecks, limited.open);

/** The check that must fail, and the fault that it must catch. */
const FAULTS: Record<string, (sound: Handlers) => Partial<Handlers>> = {
  "keeps banks apart": (sound) => ({
    retainMemories: (request, context) => sound.retainMemories({ ...request, bankId: "" }, context),
    recallMemories: (request, context) => sound.recallMemories({ ...request, bankId: "" }, context),
  }),
  "filters by tags": (sound) => ({
    recallMemories: (request, context) =>
      sound.recallMemories({ ...request, filter: undefined }, context),
  }),
  "forgets the named memories and no others": () => ({ forgetMemories: () => ({}) }),
  "answers nothing from a forgotten memory": () => ({ forgetMemories: () => ({}) }),
  "answers from one bank, and names its sources": (sound) => ({
    reflectOnMemories: async (request, context) => ({
      answer: (await sound.reflectOnMemories(request, context)).answer,
    }),
  }),
  "lets no metadata choose a memory's bank or id": (sound) => ({
    retainMemories(request, context) {
      const bankId = String(request.memories[0]?.metadata?.user_id ?? request.bankId);
      return sound.retainMemories({ ...request, bankId }, context);
    },
  }),
};

describe("a faulty engine", () => {
  it.each(Object.entries(FAULTS))("fails the check that it %s", async (name, inject) => {
    const { engine, open, close } = await serve({ reflect: true });
    onTestFinished(close);
    engine.faults = inject(engine.sound);
    const check = engineChecks.find((each) => each.name === name);
    await expect(check?.run(createSubject(open))).rejects.toMatchObject({ name: "AssertionError" });
  });
});
