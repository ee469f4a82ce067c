import { createRunningClock, llmConfig, startScriptedLlm } from "../derivation/deriving-service.js";
import { startReceiver } from "../events/receiver.js";
import { startGitHub } from "../ingest/github-server.js";
import { SECRET } from "../ingest/sources.js";
import { createFault } from "../support/faults.js";
import { clientsAs, TEST_AUTH } from "../support/principals.js";
import { startTestService } from "../support/service.js";

/** A poll's place is kept under its address, so that cannot be a port which changes. */
const GITHUB = "https://github.example";

export interface StageOptions {
  readonly dataDir: string;
  readonly databaseUrl?: string | undefined;
  /** Where the service's clock starts, so that today's date expires nothing. */
  readonly startsAt?: number;
}

/** The service that writes a stored ledger or opens one, with all that it calls out to. */
export async function startStage({ dataDir, databaseUrl, startsAt }: StageOptions) {
  const clock = createRunningClock();
  clock.advance(startsAt === undefined ? 0 : startsAt - clock.now());
  const llm = await startScriptedLlm();
  const receiver = await startReceiver();
  const github = await startGitHub(clock.now);
  const indexFault = createFault();
  const closeOthers = () => Promise.all([llm.server.close(), receiver.close(), github.close()]);
  const service = await startTestService({
    dataDir,
    now: clock.now,
    adaptProviders: ({ outbound, keywords, ...others }) => ({
      ...others,
      keywords: indexFault.wrap(keywords, "upsert"),
      outbound: {
        ...outbound,
        fetch: (url, init) => outbound.fetch(String(url).replace(GITHUB, github.url), init),
      },
    }),
    config: {
      ...(databaseUrl && { database_url: databaseUrl, vector_store: "pgvector" }),
      ...llmConfig(llm.server),
      derivation: { extract: false },
      lifecycle: { enabled: true },
      auth: { ...TEST_AUTH, api_keys: { enabled: true } },
      access_control: { enabled: true, default_policy: "deny" },
      access_grants: [
        { bank_id: "*", principal: "root", permissions: ["*"] },
        { bank_id: "inbox", principal: "ingest:*", permissions: ["write"] },
      ],
      hooks: { on_retain: [receiver.hook("/late", { name: "late", banks: ["unfinished"] })] },
      sources: {
        form: { type: "webhook", auth: { secret: SECRET }, target_bank: "inbox" },
        issues: { ...github.source("app"), url: GITHUB, target_bank: "inbox" },
      },
    },
  }).catch(async (error) => {
    await closeOthers();
    throw error;
  });
  return {
    ...clientsAs(service.url, "root"),
    service,
    clock,
    script: llm.script,
    receiver,
    repository: github.repository("app"),
    indexFault,
    async close() {
      await service.close();
      await closeOthers();
    },
  };
}

export type Stage = Awaited<ReturnType<typeof startStage>>;
