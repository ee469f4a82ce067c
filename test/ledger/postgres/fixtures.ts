import { openLedger } from "../../../src/app/open-ledger.js";
import { parseConfig } from "../../../src/config/schema.js";
import { openBankWriter } from "../../../src/ledger/bank-writer.js";
import type { Ledger, Session } from "../../../src/ledger/ledger.js";
import type { MemoryContent } from "../../../src/ledger/records.js";
import { draftMemory } from "../../../src/pipeline/draft.js";
import { systemAuthor } from "../../../src/spi/caller.js";
import { createLogger } from "../../../src/telemetry/logger.js";

export const logger = createLogger({ level: "silent", format: "text" });
export const NOW = 1_700_000_000_000;
export const AUTHOR = systemAuthor("test");

export function open(url: string, settings: Record<string, unknown> = {}): Promise<Ledger> {
  return openLedger(parseConfig({ database_url: url, ...settings }), logger);
}

/** Adds one memory, with an embedding under the model `m`. */
export async function addMemory(
  session: Session,
  bankId: string,
  id: string,
  content: Partial<MemoryContent> = {},
) {
  const draft = draftMemory(
    {
      text: "The gate is red",
      metadata: {},
      tags: [],
      contentType: "text",
      factType: "world",
      occurredAt: undefined,
      timeZone: "UTC",
      source: "",
      sessionId: "",
      documentId: "",
      importance: 0.5,
      ...content,
    },
    NOW,
  );
  const embedding = {
    model: "m",
    spans: [{ start: 0, end: 1 }],
    vectors: [Float32Array.of(0.6, 0.8)],
  };
  const writer = await openBankWriter(session, bankId, NOW, AUTHOR);
  const version = await writer.add({ id, draft, category: "fact", embedding });
  await writer.finish();
  return version;
}
