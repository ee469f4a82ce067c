import { resolve } from "node:path";
import { parseSection } from "../config/parse-section.js";
import type { Config } from "../config/schema.js";
import { typesOfHook } from "../config/sections/check-hooks.js";
import { isPluginName } from "../config/sections/providers.js";
import type { SinkSettings } from "../config/sections/sinks.js";
import { StartupError } from "../errors/startup-error.js";
import type { EventConsumer } from "../events/consumer.js";
import { repeat } from "../jobs/repeat.js";
import { createFileSink, type FileSink } from "../providers/files/file-sink.js";
import { JSONL } from "../providers/files/jsonl.js";
import { fileSinkOptionsSchema } from "../providers/files/options.js";
import { createPluginExportSink } from "../providers/plugin/export-sink.js";
import type { ExportSink } from "../spi/export-sink.js";
import type { Logger } from "../telemetry/logger.js";
import type { Plugins } from "./plugins.js";

/** How late a file may be. Each look costs a listing of the spool. */
const FINISH_INTERVAL_MS = 1000;

/** A batch may take many requests, and each has a deadline of its own, which is at most this. */
const PLUGIN_BATCH_LIMIT_MS = 3_600_000;

/** A sink whose settings have been checked. It has written nothing, and started nothing. */
export interface ChosenSink {
  readonly name: string;
  /** Absent for a plugin, which is among `Plugins.uses`. */
  readonly builtIn?: { readonly provider: string; check(): Promise<void> };
  start(): EventConsumer;
}

function toConsumer(config: Config, settings: SinkSettings, sink: ExportSink): EventConsumer {
  return {
    name: `sink:${settings.name}`,
    sink,
    includeContent: settings.include_content,
    eventTypes: (settings.event_types ?? []).flatMap((type) => typesOfHook(config, type)),
    banks: settings.banks ?? [],
    batchSize: settings.batch_size,
    batchDelayMs: settings.batch_delay_seconds * 1000,
  };
}

/** Files fall due, and a crash leaves work, whether or not more events come. */
function startFinishing(name: string, sink: FileSink, logger: Logger): ExportSink {
  async function step(signal: AbortSignal): Promise<number> {
    await sink.finishDue(signal);
    return FINISH_INTERVAL_MS;
  }
  const job = repeat(`sink:${name}`, step, logger);
  return {
    emit: sink.emit,
    async close() {
      await job.close();
      await sink.close();
    },
  };
}

/** Checks `memory_export_sinks`. Throws a `StartupError`. */
export async function chooseExportSinks(
  config: Config,
  plugins: Plugins,
  logger: Logger,
): Promise<ChosenSink[]> {
  const keysByPlace = new Map<string, string>();

  async function choosePlugin(settings: SinkSettings, key: string): Promise<ChosenSink> {
    const { name: instance, provider: name, config: section } = settings;
    const plugin = await plugins.choose({ kind: "exportSink", name, section, key, instance });
    const consumer = toConsumer(config, settings, createPluginExportSink(plugin));
    return { name: instance, start: () => ({ ...consumer, timeoutMs: PLUGIN_BATCH_LIMIT_MS }) };
  }

  async function chooseFiles(settings: SinkSettings, key: string): Promise<ChosenSink> {
    const { name, provider } = settings;
    const options = parseSection(fileSinkOptionsSchema, settings.config, key);
    const place = `${provider}:${resolve(options.path)}`;
    const earlier = keysByPlace.get(place);
    if (earlier !== undefined) {
      throw new StartupError(`${key}.path must differ from ${earlier}.path, or their files mix`);
    }
    keysByPlace.set(place, key);
    const format =
      provider === "jsonl" ? JSONL : (await import("../providers/files/parquet.js")).PARQUET;
    const sink = createFileSink(format, options, Date.now);
    return {
      name,
      builtIn: { provider, check: sink.check },
      start: () => toConsumer(config, settings, startFinishing(name, sink, logger)),
    };
  }

  const chosen: ChosenSink[] = [];
  for (const [index, settings] of config.memory_export_sinks.entries()) {
    const choose = isPluginName(settings.provider) ? choosePlugin : chooseFiles;
    chosen.push(await choose(settings, `memory_export_sinks[${index}].config`));
  }
  return chosen;
}
