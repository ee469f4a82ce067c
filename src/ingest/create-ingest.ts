import type { SecureContext } from "node:tls";
import type { AccessControl } from "../access/access-control.js";
import type { SourceSettings, WebhookSettings } from "../config/sections/sources.js";
import { type BackgroundJob, repeat } from "../jobs/repeat.js";
import type { Ledger } from "../ledger/ledger.js";
import type { MemoryUseCases } from "../memory/use-cases.js";
import type { Route } from "../server/http.js";
import type { JsonEdge } from "../server/json/json-route.js";
import type { SourceState } from "../server/probes/probe-routes.js";
import type { HttpClient } from "../spi/outbound.js";
import type { Logger } from "../telemetry/logger.js";
import { createPoller } from "./github/poller.js";
import { createIntake } from "./intake.js";
import { createConsumer } from "./redis/consumer.js";
import { createSource, type Source } from "./source.js";
import { createSourcesRoute, SOURCES_PATH } from "./sources-route.js";
import { ACCEPTING } from "./webhook/receive.js";
import { createWebhookRoute, WEBHOOK_PATH } from "./webhook/route.js";

export interface IngestOptions {
  readonly settings: Readonly<Record<string, SourceSettings>>;
  /** By source id, for the streams that use TLS. */
  readonly secureContexts: ReadonlyMap<string, SecureContext>;
  /** Behind their access rules. */
  readonly memory: MemoryUseCases;
  readonly authorize: AccessControl["authorize"];
  readonly ledger: Ledger;
  readonly http: HttpClient;
  readonly logger: Logger;
  readonly now: () => number;
}

export interface Ingest {
  createRoutes(edge: JsonEdge): [path: string, route: Route][];
  sourceStates(): SourceState[];
  /** Begins to poll and to consume. What its `close` interrupts is read again by the next to run. */
  start(): BackgroundJob;
}

/** Sets up the configured sources. Nothing is read until `start`. */
export function createIngest(options: IngestOptions): Ingest {
  const { ledger, http, logger, now } = options;
  const intake = createIntake(options.memory);
  const webhooks = new Map<string, Source<WebhookSettings>>();
  const steps = new Map<string, (signal: AbortSignal) => Promise<number>>();

  function addSource([id, settings]: [string, SourceSettings]): Source {
    if (settings.type === "poll") {
      const source = createSource(id, settings, logger);
      steps.set(id, createPoller(source, { ledger, http, intake, now }));
      return source;
    }
    if (settings.type === "stream") {
      const source = createSource(id, settings, logger);
      const secureContext = options.secureContexts.get(id);
      steps.set(id, createConsumer(source, { intake, secureContext, now }));
      return source;
    }
    const source = { ...createSource(id, settings, logger), health: ACCEPTING };
    webhooks.set(id, source);
    return source;
  }

  function startSource({ id, settings, principal, log }: Source): BackgroundJob {
    const fields = { type: settings.type, principal };
    if (settings.type === "webhook" && settings.signing === undefined) {
      log("warn", "source_started", "A webhook is open to anyone who can reach it", fields);
    } else {
      log("info", "source_started", "An ingest source started", fields);
    }
    const step = steps.get(id);
    const job = step && repeat(`ingest ${id}`, step, logger);
    return {
      async close() {
        await job?.close();
        log("info", "source_stopped", "An ingest source stopped");
      },
    };
  }

  const sources = Object.entries(options.settings).map(addSource);
  return {
    createRoutes: (edge) => [
      [WEBHOOK_PATH, createWebhookRoute(edge, { webhooks, intake, now })],
      [SOURCES_PATH, createSourcesRoute(edge, sources, options.authorize)],
    ],
    sourceStates: () =>
      sources.map(({ id, settings: { type }, health: { healthy, message } }) => ({
        id,
        type,
        healthy,
        message,
      })),
    start() {
      const jobs = sources.map(startSource);
      let closing: Promise<unknown> | undefined;
      return {
        async close() {
          closing ??= Promise.all(jobs.map((job) => job.close()));
          await closing;
        },
      };
    },
  };
}
