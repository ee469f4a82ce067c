import { z } from "zod";
import { CONTENT_EVENT_TYPES, EVENT_TYPES } from "../../spi/event-types.js";
import { alertNames, type HookConfig } from "./check-hooks.js";
import { providerName } from "./providers.js";

const SINK_NAME = /^[A-Za-z0-9][\w.-]{0,63}$/;
const BANK_PATTERN = /^[A-Za-z0-9*][A-Za-z0-9._:@*-]{0,254}$/;

/** As many as one request to a plugin holds. */
const DEFAULT_BATCH_SIZE = 256;

/** A batch is held in memory, with its content. */
const MAX_BATCH_SIZE = 4096;

const MAX_DELAY_SECONDS = 3600;

const sink = z
  .strictObject({
    name: z.string().regex(SINK_NAME, "must be up to 64 letters, digits, _ . or -").optional(),
    provider: providerName(["jsonl", "parquet"]),
    config: z.record(z.string(), z.unknown()).default({}),
    include_content: z.boolean().default(false),
    event_types: z.array(z.string()).min(1).optional(),
    banks: z
      .array(z.string().regex(BANK_PATTERN, "must be a bank id, or a pattern with *"))
      .min(1)
      .optional(),
    batch_size: z.int().min(1).max(MAX_BATCH_SIZE).default(DEFAULT_BATCH_SIZE),
    batch_delay_seconds: z.number().min(0).max(MAX_DELAY_SECONDS).default(1),
  })
  // Never its place in the list, which would hand one sink's progress to another when that changes.
  .transform((settings) => ({ ...settings, name: settings.name ?? settings.provider }));

export type SinkSettings = z.output<typeof sink>;

function checkNames(sinks: readonly SinkSettings[], context: z.RefinementCtx): void {
  for (const [index, { name }] of sinks.entries()) {
    if (sinks.findIndex((other) => other.name === name) < index) {
      const message = "must differ from every other sink's. Without one, it is the provider";
      context.addIssue({ code: "custom", path: [index, "name"], message });
    }
  }
}

/** Where events are exported to. docs/sinks.md describes the keys. */
export const sinkKeys = {
  memory_export_sinks: z.array(sink).superRefine(checkNames).default([]),
};

/** Refuses types of event that could never come, and content that no event would have. */
export function checkSinkTypes(
  config: HookConfig & { readonly memory_export_sinks: readonly SinkSettings[] },
  context: z.RefinementCtx,
): void {
  const known = [...new Set([...EVENT_TYPES, ...alertNames(config)])];
  for (const [index, settings] of config.memory_export_sinks.entries()) {
    const refuse = (message: string, ...path: PropertyKey[]): void =>
      context.addIssue({ code: "custom", path: ["memory_export_sinks", index, ...path], message });
    const types = settings.event_types ?? known;
    for (const [place, type] of types.entries()) {
      if (!known.includes(type)) {
        refuse(`is not a type of event. There are: ${known.join(", ")}`, "event_types", place);
      }
    }
    if (settings.include_content && !types.some((type) => CONTENT_EVENT_TYPES.includes(type))) {
      refuse(`has no effect without one of ${CONTENT_EVENT_TYPES.join(", ")}`, "include_content");
    }
  }
}
