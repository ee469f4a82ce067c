import { create, toBinary } from "@bufbuild/protobuf";
import { describe, expect, it } from "vitest";
import { ExportSinkService } from "../../../gen/astrocyte/plugin/v1/export_sink_pb.js";
import {
  RerankerService,
  RerankRequestSchema,
} from "../../../gen/astrocyte/plugin/v1/reranker_pb.js";
import { EventSchema } from "../../../gen/astrocyte/v1/events_pb.js";
import { splitIntoBatches, textSize } from "../../../src/providers/plugin/batches.js";
import { createPluginExportSink } from "../../../src/providers/plugin/export-sink.js";
import { createPluginReranker } from "../../../src/providers/plugin/reranker.js";
import { RejectedError } from "../../../src/spi/index-store.js";
import { scriptPlugin, signal } from "./scripted-plugin.js";

describe("batching", () => {
  it("takes 256 items at a time from a plugin that names no limit", () => {
    const batches = splitIntoBatches(Array(600).fill("a"), { limits: undefined, sizeOf: textSize });
    expect(batches.map((batch) => batch.length)).toEqual([256, 256, 88]);
  });

  it("keeps each request within the plugin's bytes, and the results in order", async () => {
    const sizes: number[] = [];
    const { plugin } = await scriptPlugin(
      (router) =>
        router.rpc(RerankerService.method.rerank, (request) => {
          sizes.push(toBinary(RerankRequestSchema, request).length);
          return { scores: request.texts.map((text) => text.length) };
        }),
      { limits: { maxRequestBytes: 500 } },
    );
    const reranker = createPluginReranker(plugin);
    const lengths = Array.from({ length: 40 }, (_, index) => index * 3);
    const texts = lengths.map((length) => "語".repeat(length));
    expect(await reranker.rerank("q".repeat(100), texts, signal)).toEqual(lengths);
    expect(Math.max(...sizes)).toBeLessThanOrEqual(500);
    await expect(reranker.rerank("q", ["a".repeat(500)], signal)).rejects.toThrow(RejectedError);
  });

  it("sends a sink only the events that it wants, in order", async () => {
    const received: string[][] = [];
    const { plugin } = await scriptPlugin(
      (router) =>
        router.rpc(ExportSinkService.method.emitEvents, ({ events }) => {
          received.push(events.map(({ eventId }) => eventId));
          return {};
        }),
      { limits: { maxBatchItems: 2 }, exportSink: { eventTypes: ["wanted"] } },
    );
    const events = ["wanted", "other", "wanted", "wanted"].map((type, index) =>
      create(EventSchema, { type, eventId: `${index}` }),
    );
    await createPluginExportSink(plugin).emit(events, signal);
    expect(received).toEqual([["0", "2"], ["3"]]);
  });
});
