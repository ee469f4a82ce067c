import { mkdtemp, rm } from "node:fs/promises";
import { join } from "node:path";
import { type Corpus, type Turn, turnsOf } from "../corpus/corpus.js";
import { createQueries } from "../corpus/queries.js";
import type { Options } from "../options.js";
import { countMemories, type Question } from "./calls.js";
import { type Channel, openChannel } from "./channel.js";
import { ingest, waitUntilWhole } from "./ingest.js";
import { fillOrCopy, keptPath } from "./kept-folder.js";
import { bankIdOf, describeLayout, type Layout, spanOf } from "./layout.js";
import { type ServerProcess, startServer } from "./server-process.js";
import type { Stack, Storage } from "./stack.js";

export interface DeploymentContext {
  readonly options: Options;
  readonly corpus: Corpus;
  readonly modelFolder: string;
  readonly scratchFolder: string;
  readonly stack: Stack;
}

export interface Running {
  readonly server: ServerProcess;
  readonly channel: Channel;
}

/** Stores that hold a layout, and the traffic for them. */
export interface Deployment {
  readonly layout: Layout;
  readonly storage: Storage;
  /** Starts a new server on the stores. `purpose` goes into the name of its profile. */
  start(purpose: string): Promise<Running>;
  stop(): Promise<void>;
  /** A question that was never asked here, for each bank in turn. */
  nextQuestion(): Question;
  /** Each bank in turn. */
  nextBankId(): string;
  /** Turns that were never stored here. */
  nextTurns(count: number): Turn[];
  remove(): Promise<void>;
}

/** Makes stores of their own for a layout, and fills them. No server is left running. */
export async function deploy(context: DeploymentContext, layout: Layout): Promise<Deployment> {
  const { options, corpus, stack } = context;
  const name = `${stack.name}-${layout.banks}x${layout.size}`;
  const total = layout.banks * layout.size;
  const folder = await mkdtemp(join(context.scratchFolder, `${name}-`));
  const storage = await stack.createStorage(folder);
  const embedder = { model_dir: context.modelFolder, workers: options.workers };
  const config = { ...storage.config, embedding_provider_config: embedder };
  const nextQuery = createQueries(corpus, options.seed);
  let running: Running | undefined;
  let bankCursor = 0;
  let turnCursor = total;

  async function launch(purpose: string): Promise<Running> {
    const server = await startServer({ folder, config, name: `${name}-${purpose}` }, options);
    running = { server, channel: openChannel(server.url) };
    await waitUntilWhole(running.channel);
    return running;
  }

  async function start(purpose: string): Promise<Running> {
    const started = await launch(purpose);
    const count = await countMemories(started.channel, bankIdOf(layout.banks - 1));
    if (count !== layout.size) {
      throw new Error(`A bank of ${describeLayout(layout)} holds ${count} memories`);
    }
    return started;
  }

  async function stop(): Promise<void> {
    running?.channel.close();
    await running?.server.stop();
    running = undefined;
  }

  async function fill(): Promise<void> {
    await ingest((await launch("ingest")).channel, corpus, layout);
    await stop();
  }

  async function remove(): Promise<void> {
    await stop();
    await storage.remove();
    await rm(folder, { recursive: true, force: true });
  }

  try {
    const kept = options.dataDir && keptPath(options.dataDir, name, corpus, total);
    await (storage.dataFolder === undefined ? fill() : fillOrCopy(storage.dataFolder, kept, fill));
  } catch (error) {
    await remove();
    throw error;
  }

  const nextBank = (): number => bankCursor++ % layout.banks;
  return {
    layout,
    storage,
    start,
    stop,
    remove,
    nextBankId: () => bankIdOf(nextBank()),
    nextQuestion() {
      const bank = nextBank();
      return { bankId: bankIdOf(bank), query: nextQuery(spanOf(layout, bank)) };
    },
    nextTurns(count) {
      turnCursor += count;
      return turnsOf(corpus, { start: turnCursor - count, count });
    },
  };
}
