import { createClient } from "@connectrpc/connect";
import { createGrpcTransport, Http2SessionManager } from "@connectrpc/connect-node";
import { expect, vi } from "vitest";
import { MemoryService } from "../../gen/astrocyte/v1/memory_service_pb.js";
import { DAY_MS } from "../../src/text/calendar.js";
import { createClock } from "../support/clock.js";
import { createFault } from "../support/faults.js";
import { errorReply, startOpenaiServer } from "../support/openai-server.js";
import { clientsAs } from "../support/principals.js";
import { startTestService } from "../support/service.js";
import { figure } from "./scrape.js";

const WAIT = { timeout: 90_000 };

const FACT = "Ada moved to Ghent in May.";

/** `eventually` works only inside a test, and this runs before them. */
function untilAtLeast(least: number, read: () => Promise<number | undefined>) {
  return vi.waitUntil(async () => ((await read()) ?? 0) >= least, WAIT);
}

/** Starts a service and makes each thing happen that the metrics count. It leaves an index down. */
export async function startBusyService() {
  const clock = createClock();
  const llm = await startOpenaiServer();
  const [indexFault, ledgerFault] = [createFault(), createFault()];
  const service = await startTestService({
    now: clock.now,
    adaptProviders: (providers) => ({
      ...providers,
      ledger: ledgerFault.wrap(providers.ledger, "read", "write"),
      keywords: indexFault.wrap(providers.keywords, "upsert", "search"),
    }),
    config: {
      observability: { prometheus_enabled: true },
      llm_provider: "openai",
      llm_provider_config: { api_base: llm.apiBase, api_key: "test", model: "test" },
      // On a busy machine, a time limit would open a breaker or degrade a recall of its own accord.
      recall_arm_timeout_seconds: 600,
      escalation: {
        timeout_seconds: 600,
        circuit_breaker: { failure_threshold: 1, recovery_timeout_seconds: 3600 },
      },
      hooks: { on_retain: [{ type: "log" }] },
      banks: {
        limited: { homeostasis: { rate_limits: { retain_per_minute: 1 } } },
        looping: { analytics: { noisy_agent: { action: "pause", sample_size: 10 } } },
        fleeting: { lifecycle: { enabled: true, ttl: { archive_after_days: 1 } } },
      },
    },
  });
  const { url } = service;
  const { memory, admin } = clientsAs(url, undefined);
  const listJobs = async () => (await admin.listJobs({})).jobs;

  await memory.retain({ bankId: "fleeting", content: FACT });
  await memory.retain({ bankId: "looping", content: "This is the bank's first import." });
  clock.advance(2 * DAY_MS);
  await admin.runLifecycle({ bankId: "fleeting", dryRun: true });
  await admin.runLifecycle({ bankId: "fleeting" });
  await untilAtLeast(1, async () => {
    await memory.retain({ bankId: "looping", content: FACT }).catch(() => undefined);
    return figure(url, "astrocyte_retains_total", { status: "restrained" })();
  });

  await memory.retain({ bankId: "notes", content: FACT });
  const items = [{ content: FACT }, { content: "Bo plays the cello.", factType: "hobby" }, {}];
  await memory.batchRetain({ bankId: "notes", items });
  await memory.recall({ banks: ["notes", "looping"], query: "Where did Ada move?" });
  await memory.batchRetain({ bankId: "limited", items: [{ content: FACT }, { content: "Two" }] });
  await expect(memory.retain({ bankId: "limited", content: "Three" })).rejects.toThrow();
  const sessionManager = new Http2SessionManager(url);
  const grpc = createClient(MemoryService, createGrpcTransport({ baseUrl: url, sessionManager }));
  await expect(grpc.recall({ bankId: "notes" })).rejects.toThrow();
  sessionManager.abort();
  await fetch(`${url}/no-such-path`);

  await admin.runJob({ name: "report:health" });
  await vi.waitUntil(async () => {
    return (await listJobs()).find(({ name }) => name === "report:health")?.lastOutcome;
  }, WAIT);

  const question = { bankId: "looping", query: "Where did Ada move?" };
  const { usage } = await memory.reflect(question);
  llm.behaviour.chat = errorReply(500);
  await memory.reflect(question);
  indexFault.fail();
  await memory.retain({ bankId: "notes", content: "Cy keeps bees on the roof." });
  await memory.recall({ bankId: "notes", query: "Who keeps bees?" });
  // The tasks of the other indexes are deleted a moment after the reply.
  await vi.waitUntil(async () => {
    const backlogs = (await listJobs()).filter(({ name }) => name.startsWith("outbox:"));
    return backlogs.reduce((sum, { pendingCount }) => sum + pendingCount, 0) === 1;
  }, WAIT);
  // A scrape may repeat an old reading of the ledger. One with this lag is later than all the above.
  clock.advance(90_000);
  await untilAtLeast(90, figure(url, "astrocyte_outbox_lag_seconds"));

  async function close() {
    await service.close();
    await llm.close();
  }
  return { url, memory, usage, ledgerFault, close };
}

export type BusyService = Awaited<ReturnType<typeof startBusyService>>;
