import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import { Code } from "@connectrpc/connect";
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import type { StreamReflectResponse } from "../../gen/astrocyte/v1/memory_service_pb.js";
import {
  countTokens,
  errorReply,
  type OpenaiServer,
  startOpenaiServer,
  streamReply,
} from "../support/openai-server.js";
import { startTestService, type TestService } from "../support/service.js";

const WINDOW = 4096;
const PATIENCE = { timeout: 30_000 };
const question = { bankId: "pump", query: "When did the pump fail?" };

let server: OpenaiServer;
let service: TestService;
let pumpId: string;

beforeAll(async () => {
  server = await startOpenaiServer({ contextWindow: WINDOW });
  const llm = { api_base: server.apiBase, api_key: "sk-zqkey", model: "small", max_retries: 0 };
  service = await startTestService({
    config: {
      derivation: { extract: false },
      llm_provider: "openai",
      llm_provider_config: { ...llm, context_window: WINDOW },
    },
  });
  const retained = await service.client.retain({
    bankId: "pump",
    content: "The pump failed yesterday",
    occurredAt: timestampFromDate(new Date("2021-03-10T23:30-08:00")),
    timeZone: "-08:00",
  });
  pumpId = retained.memoryId;
});

beforeEach(() => {
  server.chatRequests.length = 0;
  server.behaviour.chat = streamReply(["On 9 March ", "2021 [1]."]);
});

afterAll(async () => {
  await service.close();
  await server.close();
});

async function readEvents(
  stream: AsyncIterable<StreamReflectResponse>,
  onEvent?: () => void,
): Promise<StreamReflectResponse["event"][]> {
  const events: StreamReflectResponse["event"][] = [];
  for await (const { event } of stream) {
    events.push(event);
    onEvent?.();
  }
  return events;
}

async function expectEndpointAbandoned(): Promise<void> {
  await expect.poll(() => server.chatRequests, PATIENCE).toMatchObject([{ abandoned: true }]);
}

describe("reflecting through a client", () => {
  it("streams an answer that cites a dated memory", async () => {
    expect(await readEvents(service.client.streamReflect(question))).toMatchObject([
      { case: "delta", value: "On 9 March " },
      { case: "delta", value: "2021 [1]." },
      {
        case: "result",
        value: {
          answer: "On 9 March 2021 [1].",
          sources: [{ memoryId: pumpId, citation: 1 }],
          usage: { outputTokens: 2, estimated: false },
          degraded: [],
        },
      },
    ]);
    expect(server.chatRequests[0]?.prompt).toContain(
      "[1] (2021-03-10; yesterday = 2021-03-09) The pump failed yesterday",
    );
  });

  it("does not ask the model about something that the bank does not hold", async () => {
    const response = await service.client.reflect({ ...question, query: "Who won the regatta?" });
    expect(response.answered).toBe(false);
    expect(server.chatRequests).toEqual([]);
  });

  it("fits the best of 500 matching facts into a small window, and cites it", async () => {
    const items = Array.from({ length: 500 }, (_, index) => ({
      content: `Kiln ${index} is fired at ${900 + index} degrees for the stoneware glaze`,
    }));
    await service.client.batchRetain({ bankId: "kilns", items });
    const asked = { bankId: "kilns", query: "How hot are the kilns fired?", maxResults: 500 };
    const { hits } = await service.client.recall({ ...asked, readOnly: true });
    const response = await service.client.reflect(asked);

    expect(hits.map((hit) => countTokens(hit.text)).reduce((a, b) => a + b)).toBeGreaterThan(
      WINDOW,
    );
    expect(server.chatRequests).toHaveLength(1);
    expect(server.chatRequests[0]?.prompt).toContain(hits[0]?.text);
    expect(response).toMatchObject({
      extractive: false,
      sources: [{ memoryId: hits[0]?.memoryId, citation: 1 }],
    });
  });

  it("shows the model no other bank's text, however calls interleave", async () => {
    const colours = { north: "red", south: "blue" };
    const turns = [1, 2, 3, 4, 5].flatMap(() => Object.entries(colours));
    await Promise.all(
      turns.map(async ([bankId, colour]) => {
        await service.client.retain({ bankId, content: `The gate is ${colour}` });
        await service.client.reflect({ bankId, query: `What colour is the gate, ${bankId}?` });
      }),
    );
    expect(server.chatRequests).toHaveLength(turns.length);
    for (const { prompt } of server.chatRequests) {
      expect(prompt.match(/\b(red|blue)\b/g)).toEqual([prompt.includes("north") ? "red" : "blue"]);
    }
  });

  it.each([
    ["time_zone", { timeZone: "Mars/Olympus" }],
    ["max_results", { maxResults: -1 }],
    ["query", { query: "" }],
    ["query", { query: "1 2 3 ".repeat(2000) }],
  ])("refuses a bad %s", async (field, fields) => {
    await expect(service.client.reflect({ ...question, ...fields })).rejects.toMatchObject({
      code: Code.InvalidArgument,
      rawMessage: expect.stringContaining(field),
    });
  });

  it("answers with passages when the key is refused, and logs no secret", async () => {
    server.behaviour.chat = errorReply(401, "sk-zqkey may not ask about The pump failed");
    expect(await service.client.reflect(question)).toMatchObject({
      answer: expect.stringContaining("The pump failed yesterday"),
      extractive: true,
      degraded: ["llm"],
    });
    expect(service.logs.join("")).toContain("check api_key");
    expect(service.logs.join("")).not.toMatch(/zqkey|pump failed/);
  });

  it("ends a stream that the model breaks off as unavailable, and logs why", async () => {
    server.behaviour.chat = streamReply(["On 9"], { fault: "close" });
    await expect(readEvents(service.client.streamReflect(question))).rejects.toMatchObject({
      code: Code.Unavailable,
    });
    expect(service.logs.join("")).toContain("before the answer was complete");
  });

  it("hangs up on the endpoint when the caller cancels a stream", async () => {
    server.behaviour.chat = streamReply(["On 9"], { fault: "stall" });
    const controller = new AbortController();
    const stream = service.client.streamReflect(question, { signal: controller.signal });
    await expect(readEvents(stream, () => controller.abort())).rejects.toMatchObject({
      code: Code.Canceled,
    });
    await expectEndpointAbandoned();
  });

  it("hangs up on the endpoint when the caller cancels a unary call", async () => {
    const controller = new AbortController();
    server.behaviour.chat = () => controller.abort();
    await expect(
      service.client.reflect(question, { signal: controller.signal }),
    ).rejects.toMatchObject({ code: Code.Canceled });
    await expectEndpointAbandoned();
  });

  it("hangs up on the endpoint at the deadline, and does not fall back", async () => {
    server.behaviour.chat = () => {};
    // A client library would enforce the deadline itself, and hide what the server does.
    const response = await fetch(`${service.url}/astrocyte.v1.MemoryService/Reflect`, {
      method: "POST",
      headers: { "content-type": "application/json", "connect-timeout-ms": "3000" },
      body: JSON.stringify(question),
    });
    expect(await response.json()).toMatchObject({ code: "deadline_exceeded" });
    await expectEndpointAbandoned();
  });
});
