import { create } from "@bufbuild/protobuf";
import {
  BatchRetainRequestSchema,
  FeedbackRequestSchema,
  RecallRequestSchema,
} from "../gen/astrocyte/v1/memory_service_pb.js";
import { openProviders } from "../src/app/providers.js";
import { startMemory } from "../src/app/start-memory.js";
import type { Bank } from "../src/cli/eval/bank.js";
import { toPlacedItem } from "../src/cli/eval/score-bank.js";
import { parseConfig } from "../src/config/schema.js";
import { findBank } from "../src/ledger/banks.js";
import { loadPage } from "../src/ledger/read-memories.js";
import { LIMITS } from "../src/memory/limits.js";
import { systemAuthor } from "../src/spi/caller.js";
import { createLogger } from "../src/telemetry/logger.js";
import { HITS } from "./ranking-examples.js";

/** A question of a bank that has been retained. */
export interface Task {
  readonly set: string;
  readonly bankId: string;
  readonly query: string;
  /** The labels of its evidence, and the ids of the memories that bear them. */
  readonly evidence: readonly string[];
  readonly helpfulIds: string[];
}

/** The use cases, as the experiments on learning call them. */
export interface Pupil {
  /** Retains the banks that the data folder does not hold yet, and gives their questions. */
  study(banks: readonly Bank[]): Promise<Task[]>;
  ask(task: Task, options: { readOnly: boolean }): Promise<{ labels: string[]; recallId: string }>;
  /** Asks, and marks the evidence helpful. */
  teach(task: Task): Promise<void>;
}

/** Starts a memory with these settings for as long as `work` takes. */
export async function withPupil<Result>(
  settings: Record<string, unknown>,
  work: (pupil: Pupil) => Promise<Result>,
): Promise<Result> {
  const config = parseConfig(settings);
  const logger = createLogger({ level: "warn", format: "text" });
  const providers = await openProviders(config, { logger });
  const memory = await startMemory(config, providers, { logger, now: Date.now });
  const { ledger } = providers;
  const call = { ...systemAuthor("bench"), signal: new AbortController().signal };

  async function studyBank({ name: bankId, set, memories, questions }: Bank): Promise<Task[]> {
    const isNew = (await ledger.read((session) => findBank(session, bankId))) === undefined;
    const unsent = isNew ? memories.map((each) => toPlacedItem(each).item) : [];
    while (unsent.length > 0) {
      const items = unsent.splice(0, LIMITS.batchItems);
      await memory.useCases.batchRetain(create(BatchRetainRequestSchema, { bankId, items }), call);
    }
    const page = { after: 0, limit: memories.length };
    const records = await ledger.read((session) => loadPage(session, { bankId }, page));
    const ids = new Map(records.map(({ metadata, memoryId }) => [metadata.id, memoryId]));
    return questions
      .filter(({ evidence }) => evidence.length > 0)
      .map(({ query, evidence }) => {
        const helpfulIds = evidence.flatMap((label) => ids.get(label) ?? []);
        return { set, bankId, query, evidence, helpfulIds };
      });
  }

  const pupil: Pupil = {
    async study(banks) {
      const tasks: Task[] = [];
      for (const bank of banks) {
        tasks.push(...(await studyBank(bank)));
      }
      return tasks;
    },
    async ask({ bankId, query }, { readOnly }) {
      const request = create(RecallRequestSchema, { bankId, query, maxResults: HITS, readOnly });
      const { hits, recallId } = await memory.useCases.recall(request, call);
      return { labels: hits.map((hit) => String(hit.metadata?.id)), recallId };
    },
    async teach(task) {
      const { bankId, helpfulIds } = task;
      const { recallId } = await pupil.ask(task, { readOnly: false });
      if (helpfulIds.length > 0) {
        const request = create(FeedbackRequestSchema, { bankId, recallId, helpfulIds });
        await memory.useCases.feedback(request, call);
      }
    },
  };
  try {
    return await work(pupil);
  } finally {
    await memory.close();
  }
}
