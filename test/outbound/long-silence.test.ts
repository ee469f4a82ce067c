import { once } from "node:events";
import { createRequire } from "node:module";
import { Agent, request } from "undici";
import { expect, it, onTestFinished, vi } from "vitest";
import { createOpenaiLlm } from "../../src/providers/openai/openai-llm.js";
import { openaiLlmOptionsSchema } from "../../src/providers/openai/options.js";
import { startProxy, startSite } from "../support/proxy.js";
import { authority, errorOf, openOutbound, serverTls, writeFile } from "./fixture.js";

/** Past undici's five minutes, and the OpenAI client's ten. */
const SILENCE_MS = 700_000;

const undiciClock: { tick(delayMs: number): void } = createRequire(import.meta.url)(
  "undici/lib/util/timers.js",
);

function passSilence() {
  undiciClock.tick(0);
  undiciClock.tick(SILENCE_MS);
  vi.advanceTimersByTime(SILENCE_MS);
}

function piece(content: string, finish_reason: string | null) {
  return `data: ${JSON.stringify({ choices: [{ delta: { content }, finish_reason }] })}\n\n`;
}

it.each([
  ["directly", serverTls, false],
  ["through a tunnel", serverTls, true],
  ["through a proxy", undefined, true],
])("waits out timeout_seconds for headers and for a body, %s", async (_, tls, isProxied) => {
  const [site, control, proxy] = [
    await startSite(() => {}, tls),
    await startSite(() => {}),
    await startProxy(),
  ];
  const proxies = isProxied ? { HTTP_PROXY: proxy.url, HTTPS_PROXY: proxy.url } : {};
  const { outbound } = openOutbound({
    env: { ...proxies, SSL_CERT_FILE: writeFile(authority.cert) },
  });
  const settings = { api_base: site.url, model: "slow", timeout_seconds: 900, max_retries: 0 };
  const llm = createOpenaiLlm(openaiLlmOptionsSchema.parse(settings), outbound);
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());

  const arrivals = Promise.all([once(site.server, "request"), once(control.server, "request")]);
  const question = { messages: [{ role: "user", content: "Well?" }], maxTokens: 9 } as const;
  const events = llm.complete(question, new AbortController().signal)[Symbol.asyncIterator]();
  const first = events.next();
  const ordinary = errorOf(request(control.url, { dispatcher: new Agent() }));
  const [[, response]] = await arrivals;
  passSilence();
  expect(await ordinary).toMatchObject({ code: "UND_ERR_HEADERS_TIMEOUT" });

  response.writeHead(200, { "content-type": "text/event-stream" }).write(piece("Yes", null));
  expect((await first).value).toEqual({ type: "text", text: "Yes" });
  const second = events.next();
  passSilence();
  response.end(`${piece(", at last", "stop")}data: [DONE]\n\n`);
  expect((await second).value).toEqual({ type: "text", text: ", at last" });
  await events.return?.();
});
