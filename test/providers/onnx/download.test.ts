import { once } from "node:events";
import { readdir, readFile, writeFile } from "node:fs/promises";
import { createServer, type ServerResponse } from "node:http";
import { join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { DEFAULT_MODEL } from "../../../src/providers/onnx/default-model.js";
import { type DownloadProgress, download } from "../../../src/providers/onnx/download.js";
import { modelFolder } from "../../support/model.js";
import { outbound } from "../../support/outbound.js";
import { createTestEmbedder, PATIENTLY, signal, temporaryFolder } from "./test-embedder.js";

const BASE = "/mirror/Xenova/all-MiniLM-L6-v2/resolve/main/";
const FILES = [DEFAULT_MODEL.tokenizer, DEFAULT_MODEL.weights];

type Respond = (response: ServerResponse, content: Buffer) => void;
const faithfully: Respond = (response, content) => response.end(content);

interface Mirror {
  readonly env: { HF_ENDPOINT: string };
  readonly requests: string[];
  respond: Respond;
}

async function startMirror(respond: Respond): Promise<Mirror> {
  const folder = await modelFolder();
  const mirror: Mirror = { env: { HF_ENDPOINT: "" }, requests: [], respond };
  const server = createServer(async (request, response) => {
    const path = request.url?.replace(BASE, "") ?? "";
    const content = await readFile(join(folder, path));
    mirror.requests.push(path);
    mirror.respond(response, content);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const address = server.address();
  const port = typeof address === "object" ? address?.port : undefined;
  mirror.env.HF_ENDPOINT = `http://127.0.0.1:${port}/mirror/`;
  return mirror;
}

async function filesIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { recursive: true, withFileTypes: true });
  return entries.flatMap((entry) => (entry.isFile() ? [entry.name] : [])).sort();
}

it("downloads from HF_ENDPOINT with progress, once, into the XDG cache", async () => {
  const mirror = await startMirror(faithfully);
  const env = { ...mirror.env, XDG_CACHE_HOME: await temporaryFolder() };
  const progress: DownloadProgress[] = [];
  const context = { env, onDownloadProgress: (step: DownloadProgress) => progress.push(step) };
  await createTestEmbedder({}, context).embedder.prepare(signal);
  await createTestEmbedder({}, context).embedder.prepare(signal);

  expect(mirror.requests).toEqual(FILES.map((file) => file.path));
  expect(progress.length).toBeGreaterThan(FILES.length);
  expect(progress.filter((step) => step.receivedBytes === step.totalBytes)).toEqual(
    FILES.map(({ path, bytes }) => ({ file: path, receivedBytes: bytes, totalBytes: bytes })),
  );
  const cache = join(env.XDG_CACHE_HOME, "astrocyte", "models");
  expect(await filesIn(cache)).toEqual(["model_quantized.onnx", "tokenizer.json"]);
});

it("shares a cache with others that download at once, and repairs a corrupt file", async () => {
  const { env, requests } = await startMirror(faithfully);
  const cache = await temporaryFolder();
  const prepare = (): Promise<unknown> =>
    createTestEmbedder({ cache_dir: cache }, { env }).embedder.prepare(signal);
  await Promise.all([prepare(), prepare()]);
  expect(await filesIn(cache)).toEqual(["model_quantized.onnx", "tokenizer.json"]);

  requests.length = 0;
  await writeFile(join(cache, DEFAULT_MODEL.name, "tokenizer.json"), "{");
  await prepare();
  expect(requests).toEqual(["tokenizer.json"]);
});

it.each<[string, Respond, string]>([
  ["is missing", (response) => response.writeHead(404).end(), "HTTP 404"],
  ["was altered", (response, content) => response.end(content.reverse()), "SHA-256"],
  ["is a login page", (response) => response.end("<html>"), "only 6 of 711661 bytes"],
  ["is too long", (response) => response.end(Buffer.alloc(800_000)), "more than the expected"],
  [
    "is cut off",
    (response, content) => response.write(content.subarray(0, 999), () => response.destroy()),
    "other side closed",
  ],
])("says why and what to do when the file %s, and caches nothing", async (_, respond, reason) => {
  const { env } = await startMirror(respond);
  const cache = await temporaryFolder();
  const attempt = createTestEmbedder({ cache_dir: cache }, { env }).embedder.prepare(signal);
  await expect(attempt).rejects.toThrow(reason);
  await expect(attempt).rejects.toThrow(/tokenizer\.json.*HF_ENDPOINT.*model_dir/);
  expect(await filesIn(cache)).toEqual([]);
});

it("can be aborted, and succeeds later through the given fetch", async () => {
  const mirror = await startMirror(() => {});
  const context = { env: mirror.env, fetch: vi.fn(fetch) };
  const { embedder } = createTestEmbedder({ cache_dir: await temporaryFolder() }, context);
  const caller = new AbortController();
  const attempt = embedder.prepare(caller.signal);
  await expect.poll(() => mirror.requests, PATIENTLY).toHaveLength(1);
  caller.abort(new Error("gave up"));
  await expect(attempt).rejects.toThrow("gave up");

  mirror.respond = faithfully;
  expect((await embedder.prepare(signal)).dimensions).toBe(384);
  expect(context.fetch).toHaveBeenCalledTimes(3);
});

it.each<[string, Respond]>([
  ["before its reply", () => {}],
  ["in the middle of it", (response) => response.write("{")],
])("gives up on a server that falls silent %s", async (_, respond) => {
  const { env } = await startMirror(respond);
  const attempt = download({
    url: new URL(`${BASE}tokenizer.json`, env.HF_ENDPOINT).href,
    file: DEFAULT_MODEL.tokenizer,
    destination: join(await temporaryFolder(), "tokenizer.json"),
    signal,
    fetch: outbound.fetch,
    silenceTimeoutMs: 200,
  });
  await expect(attempt).rejects.toThrow("sent nothing for 0.2 s");
});

it("downloads nothing for a cache that cannot be written", async () => {
  const { env, requests } = await startMirror(faithfully);
  const notFolder = join(await temporaryFolder(), "file");
  await writeFile(notFolder, "");
  const { embedder } = createTestEmbedder({ cache_dir: notFolder }, { env });
  await expect(embedder.prepare(signal)).rejects.toThrow(/ENOTDIR.*cache_dir/);
  expect(requests).toEqual([]);
});

it("refuses an HF_ENDPOINT with a password, without repeating it", async () => {
  const mirror = await startMirror(faithfully);
  const env = { HF_ENDPOINT: mirror.env.HF_ENDPOINT.replace("//", "//ann:quince@") };
  const { embedder } = createTestEmbedder({ cache_dir: await temporaryFolder() }, { env });
  await expect(embedder.prepare(signal)).rejects.toThrow(/^(?!.*quince).*HF_ENDPOINT must be/);
});
