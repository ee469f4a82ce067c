import { rmSync } from "node:fs";
import { Code, createClient } from "@connectrpc/connect";
import { createGrpcTransport } from "@connectrpc/connect-node";
import { describe, expect, onTestFinished, test } from "vitest";
import { MemoryService } from "../../gen/astrocyte/v1/memory_service_pb.js";
import { modelFolder } from "../support/model.js";
import { type OpenaiServer, startOpenaiServer, streamReply } from "../support/openai-server.js";
import { type ServerProcess, spawnServer } from "../support/server-process.js";
import { makeFolder, startTestService } from "../support/service.js";
import { createGate, failureOf, post } from "./scripted-server.js";

const FACT = { bankId: "kiln", content: "The kiln fires on Mondays" };
const QUESTION = { bankId: "kiln", query: "When does the kiln fire?" };
const PATIENTLY = { timeout: 60_000 };

/** An LLM that holds its answer until the test calls the function that `asked` resolves to. */
async function startSlowLlm(): Promise<{ llm: OpenaiServer; asked: Promise<() => void> }> {
  const asked = createGate<() => void>();
  const llm = await startOpenaiServer({
    chat: (response, request) => asked.open(() => streamReply(["Mondays [1]"])(response, request)),
  });
  onTestFinished(() => llm.close());
  return { llm, asked: asked.opened };
}

test("the offset of a time in JSON decides which day yesterday was", async () => {
  const service = await startTestService();
  onTestFinished(() => service.close());
  const item = { content: "The pump failed yesterday", occurred_at: "2021-03-10T23:30-08:00" };
  await post(service.url, "Retain", JSON.stringify({ bank_id: "b", ...item }));
  const { memories } = await service.client.listMemories({ bankId: "b" });
  expect(memories).toMatchObject([{ timeZone: "-08:00", dates: [{ firstDay: "2021-03-09" }] }]);
});

test("a caller that leaves ends the request to the LLM", async () => {
  const { llm, asked } = await startSlowLlm();
  const service = await startTestService({
    config: {
      derivation: { extract: false },
      llm_provider: "openai",
      llm_provider_config: { api_base: llm.apiBase },
    },
  });
  onTestFinished(() => service.close());
  await service.client.retain(FACT);
  const caller = new AbortController();
  const failure = failureOf(service.client.reflect(QUESTION, { signal: caller.signal }));
  await asked;
  caller.abort();
  await failure;
  await expect.poll(() => llm.chatRequests[0]?.abandoned, PATIENTLY).toBe(true);
});

describe.skipIf(process.platform === "win32")("SIGTERM", () => {
  async function serve(
    llm: OpenaiServer,
    dataDir: string,
    graceSeconds: number,
    args: string[] = [],
  ): Promise<ServerProcess> {
    const env = {
      ASTROCYTE_MODEL_DIR: await modelFolder(),
      ASTROCYTE_DERIVATION__EXTRACT: "false",
      ASTROCYTE_LLM_PROVIDER: "openai",
      ASTROCYTE_LLM_PROVIDER_CONFIG__API_BASE: llm.apiBase,
      ASTROCYTE_LLM_PROVIDER_CONFIG__MAX_RETRIES: "0",
      ASTROCYTE_DEPLOYMENT__SHUTDOWN_GRACE_SECONDS: String(graceSeconds),
    };
    const server = await spawnServer({ dataDir, env, args });
    onTestFinished(async () => {
      server.process.kill("SIGKILL");
      await server.exited;
      rmSync(dataDir, { recursive: true, force: true });
    });
    return server;
  }

  test("lets a running call finish, and an idle client reconnects after the restart", async () => {
    const { llm, asked } = await startSlowLlm();
    const dataDir = makeFolder();
    const server = await serve(llm, dataDir, 600);
    const idle = createClient(MemoryService, createGrpcTransport({ baseUrl: server.url }));
    const busy = createClient(MemoryService, createGrpcTransport({ baseUrl: server.url }));
    await idle.retain(FACT);
    const running = busy.reflect(QUESTION);
    const answer = await asked;

    server.process.kill("SIGTERM");
    await expect
      .poll(async () => (await fetch(`${server.url}/healthz`)).status, PATIENTLY)
      .toBe(503);
    answer();
    expect(await running).toMatchObject({ answer: "Mondays [1]", extractive: false });
    expect(await server.exited).toBe(0);

    await serve(llm, dataDir, 600, ["--port", new URL(server.url).port]);
    expect((await idle.recall(QUESTION)).hits).toMatchObject([{ text: FACT.content }]);
  });

  test("ends the process after the grace period, though a call never would", async () => {
    const { llm, asked } = await startSlowLlm();
    const server = await serve(llm, makeFolder(), 0.1);
    const client = createClient(MemoryService, createGrpcTransport({ baseUrl: server.url }));
    await client.retain(FACT);
    const failure = failureOf(client.reflect(QUESTION));
    await asked;
    await server.stop();
    expect((await failure).error.code).toBe(Code.Unavailable);
    expect(await server.exited).toBe(0);
  });
});
