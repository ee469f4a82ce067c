import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { appendFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { join, relative } from "node:path";
import { create, type JsonObject } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { EventSchema } from "../../../gen/astrocyte/v1/events_pb.js";
import { EXPORT_SINK_CHECKS } from "../../../src/conformance/export-sink-suite.js";
import { createFileSink } from "../../../src/providers/files/file-sink.js";
import { JSONL } from "../../../src/providers/files/jsonl.js";
import { fileSinkOptionsSchema } from "../../../src/providers/files/options.js";
import { PARQUET } from "../../../src/providers/files/parquet.js";
import { finishedFiles, readJsonLines } from "../../sinks/exported.js";
import { describeConformance } from "../../support/conformance.js";
import { eventually } from "../../support/eventually.js";
import { makeFolder } from "../../support/service.js";

const START = Date.parse("2026-05-04T12:00:00Z");
const LATER = START + 300_000;
const { signal } = new AbortController();
const root = makeFolder();
afterAll(() => rmSync(root, { recursive: true }));

function newEvent(sequence: number, bankId = "bank", data: JsonObject = {}) {
  const timestamp = timestampFromMs(START);
  const eventId = `event-${sequence}`;
  return create(EventSchema, { eventId, bankId, sequence: BigInt(sequence), timestamp, data });
}

function newSite(settings = {}) {
  const path = join(root, randomUUID());
  const spool = join(path, ".jsonl-spool");
  const options = fileSinkOptionsSchema.parse({ path, ...settings });
  return {
    path,
    spool,
    open: (now = () => START) => createFileSink(JSONL, options, now),
    spooled: () => readdirSync(spool).map((name) => join(spool, name)),
    sequences: () => readJsonLines(path).map((row) => row.sequence),
  };
}

function upTo(count: number) {
  return Array.from({ length: count }, (_, index) => index + 1);
}

for (const format of [JSONL, PARQUET]) {
  describeConformance(`the ${format.extension} sink`, EXPORT_SINK_CHECKS, () => ({
    ...createFileSink(format, fileSinkOptionsSchema.parse({ path: join(root, "all") }), Date.now),
    eventTypes: [],
  }));
}

test("makes one file of many batches, when it is due and with no further event", async () => {
  const site = newSite();
  let now = START;
  const sink = site.open(() => now);
  for (const sequence of upTo(20)) {
    await sink.emit([newEvent(sequence)], signal);
    await sink.finishDue();
  }
  expect(finishedFiles(site.path)).toEqual([]);
  now = LATER;
  await sink.finishDue();
  expect(finishedFiles(site.path)).toHaveLength(1);
  expect(site.spooled()).toEqual([]);

  await sink.emit([newEvent(21)], signal);
  await sink.close();
  expect(finishedFiles(site.path)).toHaveLength(2);
  expect(site.sequences()).toEqual(upTo(21));
});

test("begins a new file once one is full", async () => {
  const site = newSite({ max_file_bytes: 2000 });
  const sink = site.open();
  for (const sequence of upTo(5)) {
    await sink.emit([newEvent(sequence, "bank", { content: "x".repeat(1000) })], signal);
  }
  await sink.finishDue();
  expect(finishedFiles(site.path)).toHaveLength(2);
  expect(site.sequences().sort()).toEqual(upTo(4));
});

test("keeps any text on one line, and takes no path from an event", async () => {
  const site = newSite();
  const sink = site.open();
  const content = 'a\r\nb\u2028c\u0085\0 \\ud800 "🎉"';
  await sink.emit([newEvent(1, "../../up", { content, half: "\\\ud83c" })], signal);
  await sink.close();
  const [file = ""] = finishedFiles(site.path);
  expect(relative(site.path, file)).toMatch(/^2026-05-04\/2026-05-04T120000.000Z-[\da-f-]+.jsonl$/);
  expect(readFileSync(file, "utf8").split(/[\r\n\u0085\u2028]/)).toHaveLength(2);
  expect(readJsonLines(site.path)).toEqual([
    {
      event_id: "event-1",
      bank_id: "../../up",
      sequence: 1,
      type: "",
      timestamp: "2026-05-04T12:00:00.000Z",
      principal: "",
      request_id: "",
      trace_id: "",
      data: { content, half: "\\\uFFFD" },
    },
  ]);
});

test("finishes what a dead replica left, without its torn line or its draft", async () => {
  const site = newSite();
  await site.open().emit([newEvent(1), newEvent(2)], signal);
  const [segment = ""] = site.spooled();
  appendFileSync(segment, '\0\0\0"}}\n{"event_id":"event-3","data":{}');
  const left = readFileSync(segment);
  writeFileSync(segment.replace(/open$/, `${randomUUID()}.draft`), "half");
  const heir = site.open(() => LATER);
  await heir.finishDue();
  expect(site.sequences()).toEqual([1, 2]);
  expect(site.spooled()).toEqual([]);

  // As after a crash between making the file and removing its segment.
  writeFileSync(segment.replace(/open$/, "closed"), left);
  await heir.finishDue();
  expect(site.sequences()).toEqual([1, 2]);
  expect(site.spooled()).toEqual([]);
});

test("writes a batch again if another replica finished the file just before it landed", async () => {
  const site = newSite();
  const sink = site.open();
  await sink.emit([newEvent(1)], signal);
  const handle = await open(import.meta.filename);
  await handle.close();
  const delayed = vi.spyOn(Object.getPrototypeOf(handle), "appendFile");
  onTestFinished(() => delayed.mockRestore());
  delayed.mockImplementationOnce(async function (this: FileHandle, lines) {
    await site.open(() => LATER).finishDue();
    await this.appendFile(String(lines));
  });
  await sink.emit([newEvent(2)], signal);
  expect(site.sequences()).toEqual([1]);
  await sink.close();
  expect(site.sequences().sort()).toEqual([1, 2]);
});

test("loses no acknowledged event while other replicas close its files under it", async () => {
  const site = newSite();
  async function write(sequences: number[]) {
    const writer = site.open();
    const hasty = site.open(() => LATER);
    for (const sequence of sequences) {
      const emit = () => writer.emit([newEvent(sequence)], signal).then(() => "acknowledged");
      await Promise.all([eventually(emit).toBe("acknowledged"), hasty.finishDue()]);
    }
  }
  await Promise.all([0, 10, 20].map((start) => write(upTo(30).slice(start, start + 10))));
  await site.open(() => LATER).finishDue();
  expect(new Set(site.sequences())).toEqual(new Set(upTo(30)));
  expect(site.spooled()).toEqual([]);
});

test("has every event that it acknowledged before SIGKILL, in whole files", async () => {
  const site = newSite();
  const built = new URL("../../../dist/src/providers/files/", import.meta.url);
  const program = `
    import { createFileSink } from "${built}file-sink.js";
    import { JSONL } from "${built}jsonl.js";
    const options = { path: process.argv[1], max_file_bytes: 2e6, max_file_seconds: 300 };
    const sink = createFileSink(JSONL, options, () => ${START});
    const data = { content: "x".repeat(7e5) };
    for (let sequence = 1; ; sequence++) {
      await sink.emit([{ sequence, data }], new AbortController().signal);
      console.log(sequence);
      void sink.finishDue();
    }`;
  const child = spawn(process.execPath, ["--input-type=module", "-e", program, site.path]);
  onTestFinished(() => void child.kill("SIGKILL"));
  const acknowledged: number[] = [];
  child.stdout.setEncoding("utf8").on("data", (text: string) => {
    acknowledged.push(...text.trim().split("\n").map(Number));
    if (acknowledged.length >= 7) {
      child.kill("SIGKILL");
    }
  });
  expect(await once(child, "close")).toEqual([null, "SIGKILL"]);
  expect(site.sequences).not.toThrow();
  await site.open(() => LATER).finishDue();
  expect(site.sequences()).toEqual(expect.arrayContaining(acknowledged));
  expect(site.spooled()).toEqual([]);
});

test("keeps the spool while a file cannot be made, and says so", async () => {
  const site = newSite();
  await site.open().emit([newEvent(1)], signal);
  const obstacle = join(site.path, "2026-05-04");
  writeFileSync(obstacle, "");
  const sink = site.open(() => LATER);
  await expect(sink.finishDue()).rejects.toThrow("Events are waiting in");
  await expect(sink.check()).rejects.toThrow("Events are waiting in");
  rmSync(obstacle);
  await sink.finishDue();
  await sink.check();
  expect(site.sequences()).toEqual([1]);
});
