import { getPriority } from "node:os";
import { expect, it } from "vitest";
import {
  PATIENTLY,
  paragraphs,
  residentKilobytes,
  signal,
  startEmbedder,
} from "./test-embedder.js";

it("answers queries while document work is stuck", async () => {
  const { embedder, latestPid } = await startEmbedder();
  await embedder.countTokens(["start a worker"], signal);
  process.kill(latestPid("document"), "SIGSTOP");
  const caller = new AbortController();
  const stuck = embedder.embed(paragraphs(500), "document", caller.signal);
  expect(await embedder.embed(["where is the honey?"], "query", signal)).toHaveLength(1);
  caller.abort(new Error("gave up"));
  await expect(stuck).rejects.toThrow("gave up");
});

it("lets another caller's short request overtake an import", async () => {
  const { embedder } = await startEmbedder();
  const bulk = embedder.embed(paragraphs(500), "document", signal).then(() => "import");
  const short = embedder
    .embed(["one more"], "document", new AbortController().signal)
    .then(() => "short");
  expect(await Promise.race([bulk, short])).toBe("short");
  await embedder.close();
  await expect(bulk).rejects.toThrow("closed");
});

it("runs documents at a lower priority than queries", async () => {
  const { embedder, latestPid } = await startEmbedder();
  await embedder.countTokens(["start a worker"], signal);
  const expected = Math.min(19, getPriority(latestPid("query")) + 10);
  expect(getPriority(latestPid("document"))).toBe(expected);
});

it("loses no work when its process is killed", async () => {
  const { embedder, latestPid } = await startEmbedder();
  const texts = paragraphs(40);
  const expected = await embedder.embed(texts, "document", signal);
  const killed = latestPid("document");
  const vectors = embedder.embed(texts, "document", signal);
  process.kill(killed, "SIGKILL");
  expect(await vectors).toEqual(expected);
  expect(latestPid("document")).not.toBe(killed);
});

it("replaces the query process before the next query asks for it", async () => {
  const { embedder, latestPid, pids } = await startEmbedder();
  process.kill(latestPid("query"), "SIGKILL");
  await expect.poll(() => pids("query"), PATIENTLY).toHaveLength(2);
  expect(await embedder.embed(["again"], "query", signal)).toHaveLength(1);
});

it.each(["SIGINT", "SIGTERM"])(
  "keeps working through %s, so the server can drain",
  async (name) => {
    const { embedder, latestPid, pids } = await startEmbedder();
    process.kill(latestPid("query"), name);
    await embedder.embed(paragraphs(20), "query", signal);
    expect(pids("query")).toHaveLength(1);
  },
);

it("leaves no process behind when it is closed, and refuses further calls", async () => {
  const { embedder, pids } = await startEmbedder();
  const pending = expect(embedder.embed(["a"], "document", signal)).rejects.toThrow("closed");
  await embedder.close();
  await pending;
  expect([...pids("query"), ...pids("document")].map(residentKilobytes)).toEqual([0, 0]);
  await expect(embedder.embed(["a"], "query", signal)).rejects.toThrow("closed");
  await expect(embedder.prepare(signal)).rejects.toThrow("closed");
});

it("holds its memory level over a second pass of 2,000 texts of mixed length", async () => {
  const { embedder, latestPid } = await startEmbedder();
  const texts = Array.from({ length: 2000 }, (_, index) =>
    "honey ".repeat(index % 100 === 0 ? index / 5 : index % 13),
  );
  await embedder.embed(texts, "document", signal);
  const afterFirst = residentKilobytes(latestPid("document"));
  await embedder.embed(texts, "document", signal);
  expect(residentKilobytes(latestPid("document"))).toBeLessThan(afterFirst * 1.1);
});
