// A made-up bank with made-up vectors, and an embedding endpoint under whose name they pass.
import assert from "node:assert";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { createReadStream } from "node:fs";
import { writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import { createInterface } from "node:readline";
import { text as readText } from "node:stream/consumers";
import { writeEmbedding } from "../src/admin/archives/format/embedding.js";
import { writeEnd, writeHeader } from "../src/admin/archives/format/frame.js";
import { formatTime } from "../src/admin/archives/format/times.js";
import { digest } from "../src/pipeline/digest.js";
import { toUnitVector } from "../src/pipeline/embedding/vectors.js";

export const MODEL = "synthetic";
const DIMENSIONS = 64;
const MODEL_ID = `openai:${MODEL}:${DIMENSIONS}`;
const START = Date.parse("2024-01-01T00:00:00Z");
const SESSION_TURNS = 20;
const PEOPLE = ["Ada", "Bram", "Chiara", "Dmitri", "Esi", "Farid", "Greta"];
const TOWNS = ["Lyon", "Ghent", "Porto", "Turku", "Graz"];
const MARK = "under waybill";

function vectorOf(text: string): Float32Array {
  const bytes = createHash("shake256", { outputLength: DIMENSIONS }).update(text).digest();
  return toUnitVector(Float32Array.from(new Int8Array(bytes)), DIMENSIONS);
}

function idOf(index: number): string {
  return `memory-${String(index).padStart(9, "0")}`;
}

function recordOf(index: number, size: number): object {
  const person = PEOPLE[index % PEOPLE.length];
  const town = TOWNS[index % TOWNS.length];
  const text = `${person} sent ${index % 97} crates of pears to ${town} ${MARK} ${index}.`;
  const time = formatTime(START + index * 60_000);
  const link = { weight: 0.5, co_occurrences: 1, updated_at: formatTime(START) };
  const neighbours = [index - 1, index + 1].filter((other) => other >= 0 && other < size);
  const spans = [{ start: 0, end: text.length }];
  return {
    id: idOf(index),
    text,
    fact_type: "world",
    tags: [`depot-${index % 10}`],
    metadata: { waybill: index },
    occurred_at: time,
    created_at: time,
    version: 1,
    content_type: "text",
    session_id: `session-${Math.floor(index / SESSION_TURNS)}`,
    turn: (index % SESSION_TURNS) + 1,
    importance: 0.5,
    recall_count: (index % 3) + 1,
    links: neighbours.map((other) => ({ id: idOf(other), ...link, reasons: ["co_recall"] })),
    vectors: writeEmbedding({ model: MODEL_ID, spans, vectors: [vectorOf(text)] }, text),
  };
}

export function writeArchive(path: string, size: number): Promise<void> {
  function* lines(): Iterable<string> {
    yield `${writeHeader("synthetic", START, size)}\n`;
    for (let index = 0; index < size; index++) {
      yield `${JSON.stringify(recordOf(index, size))}\n`;
    }
    yield `${writeEnd(size)}\n`;
  }
  return writeFile(path, lines());
}

/** A hash of every line after the header, less the categories, which the server assigns. */
export async function digestRecords(path: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const line of createInterface({ input: createReadStream(path) })) {
    const record = JSON.parse(line);
    hash.update("_ama_version" in record ? "" : digest({ ...record, category: undefined }));
  }
  return hash.digest("hex");
}

/** Answers for the category anchors and for queries, and counts any memories that it is sent. */
export async function startEmbedder() {
  let memoriesSeen = 0;
  const server = createServer(async (request, response) => {
    const { input }: { input: string[] } = JSON.parse(await readText(request));
    memoriesSeen += input.filter((text) => text.includes(MARK)).length;
    const data = input.map((text, index) => ({ index, embedding: [...vectorOf(text)] }));
    response.setHeader("content-type", "application/json").end(JSON.stringify({ data }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const address = server.address();
  assert(typeof address === "object" && address !== null);
  return {
    apiBase: `http://127.0.0.1:${address.port}/v1`,
    memoriesSeen: () => memoriesSeen,
    close: () => server.close(),
  };
}
