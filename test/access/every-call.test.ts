import { Code, ConnectError, createClient } from "@connectrpc/connect";
import { createAsyncIterable } from "@connectrpc/connect/protocol";
import { createGrpcTransport } from "@connectrpc/connect-node";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { AdminService } from "../../gen/astrocyte/v1/admin_service_pb.js";
import { MemoryService } from "../../gen/astrocyte/v1/memory_service_pb.js";
import { ServerReflection } from "../../gen/grpc/reflection/v1/reflection_pb.js";
import { firstResponse } from "../events/watching.js";
import { collect } from "../server/scripted-server.js";
import { failureOf } from "../support/failure.js";
import { type OpenaiServer, startOpenaiServer } from "../support/openai-server.js";
import { clientsAs, TEST_AUTH, tokenFor } from "../support/principals.js";
import { startTestService, type TestService } from "../support/service.js";
import { DENIED } from "./denied.js";

type Clients = ReturnType<typeof clientsAs>;
type Role = "root" | "owner" | "reader" | "stranger";

/** A bank with one memory, made by the owner and shared with the reader. */
interface Scene {
  readonly bankId: string;
  readonly memoryId: string;
  readonly grantId: string;
  readonly root: Clients;
}

type Row = [allowed: readonly Role[], call: (as: Clients, scene: Scene) => Promise<unknown>];

const ROOT: Role[] = ["root"];
const OWNERS: Role[] = ["root", "owner"];
const READERS: Role[] = ["root", "owner", "reader"];
const EVERYONE: Role[] = ["root", "owner", "reader", "stranger"];

const query = "Where is the depot?";
const content = "Lunch is at noon";
const archive = {
  header: '{"_ama_version": 1, "provider": "test", "memory_count": 1}',
  lines: [JSON.stringify({ id: "lunch", text: content })],
};
const hold = { holdId: "case-1", reason: "A dispute" };

const ROWS: Record<string, Row> = {
  Retain: [OWNERS, ({ memory }, { bankId }) => memory.retain({ bankId, content })],
  BatchRetain: [
    OWNERS,
    ({ memory }, { bankId }) => memory.batchRetain({ bankId, items: [{ content }] }),
  ],
  Recall: [READERS, ({ memory }, { bankId }) => memory.recall({ bankId, query })],
  Reflect: [READERS, ({ memory }, { bankId }) => memory.reflect({ bankId, query })],
  StreamReflect: [
    READERS,
    ({ memory }, { bankId }) => collect(memory.streamReflect({ bankId, query })),
  ],
  GetMemory: [
    READERS,
    ({ memory }, { bankId, memoryId }) => memory.getMemory({ bankId, memoryId }),
  ],
  GetNeighbourhood: [
    READERS,
    ({ memory }, { bankId, memoryId }) => memory.getNeighbourhood({ bankId, memoryId }),
  ],
  ListMemories: [READERS, ({ memory }, { bankId }) => memory.listMemories({ bankId })],
  ListMemoryVersions: [
    READERS,
    ({ memory }, { bankId, memoryId }) => memory.listMemoryVersions({ bankId, memoryId }),
  ],
  WatchEvents: [READERS, ({ memory }, { bankId }) => firstResponse(memory, { bankId })],
  UpdateMemory: [
    OWNERS,
    ({ memory }, { bankId, memoryId }) => memory.updateMemory({ bankId, memoryId, importance: 1 }),
  ],
  Forget: [
    OWNERS,
    ({ memory }, { bankId, memoryId }) => memory.forget({ bankId, memoryIds: [memoryId] }),
  ],
  Feedback: [
    OWNERS,
    async ({ memory }, { bankId, memoryId, root }) => {
      const { recallId } = await root.memory.recall({ bankId, query });
      return memory.feedback({ bankId, recallId, helpfulIds: [memoryId] });
    },
  ],

  Reindex: [
    OWNERS,
    ({ admin }, { bankId }) => collect(admin.reindex({ bankId, indexes: ["keyword"] })),
  ],
  Diagnose: [ROOT, ({ admin }) => admin.diagnose({ skipDrift: true })],
  CreateBank: [EVERYONE, ({ admin }, { bankId }) => admin.createBank({ bankId: `${bankId}-new` })],
  GetBank: [OWNERS, ({ admin }, { bankId }) => admin.getBank({ bankId })],
  ListBanks: [ROOT, ({ admin }) => admin.listBanks({})],
  ConfigureBank: [ROOT, ({ admin }, { bankId }) => admin.configureBank({ bankId, settings: {} })],
  DeleteBank: [OWNERS, ({ admin }, { bankId }) => admin.deleteBank({ bankId })],
  GetBankHealth: [OWNERS, ({ admin }, { bankId }) => admin.getBankHealth({ bankId })],
  ListBankHealth: [ROOT, ({ admin }) => admin.listBankHealth({ pageSize: 1 })],
  GetUtilizationReport: [OWNERS, ({ admin }, { bankId }) => admin.getUtilizationReport({ bankId })],
  GetQualityTrends: [OWNERS, ({ admin }, { bankId }) => admin.getQualityTrends({ bankId })],
  ResumeBank: [ROOT, ({ admin }, { bankId }) => admin.resumeBank({ bankId })],
  CreateGrant: [
    OWNERS,
    ({ admin }, { bankId }) =>
      admin.createGrant({ bankId, principal: "friend", permissions: ["read"] }),
  ],
  ListGrants: [OWNERS, ({ admin }, { bankId }) => admin.listGrants({ bankId })],
  RevokeGrant: [OWNERS, ({ admin }, { bankId, grantId }) => admin.revokeGrant({ bankId, grantId })],
  CreateApiKey: [ROOT, ({ admin }) => admin.createApiKey({ principal: "owner" })],
  ListApiKeys: [ROOT, ({ admin }) => admin.listApiKeys({ principal: "owner" })],
  RevokeApiKey: [
    ROOT,
    async ({ admin }, { root }) => {
      const { key } = await root.admin.createApiKey({ principal: "owner" });
      return admin.revokeApiKey({ keyId: key?.keyId });
    },
  ],
  SetHold: [ROOT, ({ admin }, { bankId }) => admin.setHold({ bankId, ...hold })],
  ReleaseHold: [
    ROOT,
    async ({ admin }, { bankId, root }) => {
      const holdId = crypto.randomUUID();
      await root.admin.setHold({ bankId, ...hold, holdId });
      return admin.releaseHold({ bankId, holdId });
    },
  ],
  ListHolds: [OWNERS, ({ admin }, { bankId }) => admin.listHolds({ bankId })],
  RunLifecycle: [OWNERS, ({ admin }, { bankId }) => admin.runLifecycle({ bankId })],
  ListArchivedMemories: [OWNERS, ({ admin }, { bankId }) => admin.listArchivedMemories({ bankId })],
  RestoreMemories: [
    OWNERS,
    ({ admin }, { bankId, memoryId }) => admin.restoreMemories({ bankId, memoryIds: [memoryId] }),
  ],
  ExportBank: [OWNERS, ({ admin }, { bankId }) => collect(admin.exportBank({ bankId }))],
  ImportBank: [OWNERS, ({ admin }, { bankId }) => admin.importBank({ bankId, ...archive })],
  Backup: [ROOT, ({ admin }) => collect(admin.backup({}))],
  QueryAudit: [OWNERS, ({ admin }, { bankId }) => admin.queryAudit({ bankId })],
  VerifyAudit: [OWNERS, ({ admin }, { bankId }) => admin.verifyAudit({ bankId })],
  ListProviders: [ROOT, ({ admin }) => admin.listProviders({})],
  ListJobs: [ROOT, ({ admin }) => admin.listJobs({})],
  RunJob: [ROOT, ({ admin }) => admin.runJob({ name: "lifecycle" })],
  SkipEvents: [
    ROOT,
    ({ admin }, { bankId }) =>
      admin.skipEvents({ consumer: "none", bankId }).catch((error) => {
        if (ConnectError.from(error).code !== Code.NotFound) {
          throw error;
        }
      }),
  ],
  ListDerivations: [OWNERS, ({ admin }, { bankId }) => admin.listDerivations({ bankId })],
  RetryDerivations: [ROOT, ({ admin }, { bankId }) => admin.retryDerivations({ bankId })],
  QueueDerivations: [OWNERS, ({ admin }, { bankId }) => admin.queueDerivations({ bankId })],
  ListLlmUsage: [OWNERS, ({ admin }, { bankId }) => admin.listLlmUsage({ bankId })],
};

const METHODS = [...MemoryService.methods, ...AdminService.methods].map(({ name }) => name);

describe("every call", () => {
  let service: TestService;
  let llm: OpenaiServer;
  const as = (role: Role | undefined) => clientsAs(service.url, role);

  async function setScene(bankId: string): Promise<Scene> {
    const { memory, admin } = as("owner");
    const { memoryId } = await memory.retain({ bankId, content: "The depot is in Lyon" });
    const { grant } = await admin.createGrant({
      bankId,
      principal: "reader",
      permissions: ["read"],
    });
    return { bankId, memoryId, grantId: grant?.grantId ?? "", root: as("root") };
  }

  beforeAll(async () => {
    llm = await startOpenaiServer();
    service = await startTestService({
      config: {
        auth: { ...TEST_AUTH, api_keys: { enabled: true } },
        access_control: { enabled: true },
        access_grants: [{ bank_id: "*", principal: "root", permissions: ["*"] }],
        lifecycle: { enabled: true },
        llm_provider: "openai",
        llm_provider_config: { api_base: llm.apiBase },
        derivation: { extract: false },
      },
    });
  });
  afterAll(async () => {
    await service.close();
    await llm.close();
  });

  it("belongs to a service that is walked here, or to health or reflection", async () => {
    const client = createClient(ServerReflection, createGrpcTransport({ baseUrl: service.url }));
    const request = { messageRequest: { case: "listServices", value: "" } } as const;
    const headers = { authorization: `Bearer ${await tokenFor("root")}` };
    const replies = client.serverReflectionInfo(createAsyncIterable([request]), { headers });
    const names = (await collect(replies)).flatMap(({ messageResponse: reply }) =>
      reply.case === "listServicesResponse" ? reply.value.service.map(({ name }) => name) : [],
    );
    expect(names.sort()).toEqual([
      AdminService.typeName,
      MemoryService.typeName,
      "grpc.health.v1.Health",
      "grpc.reflection.v1.ServerReflection",
      "grpc.reflection.v1alpha.ServerReflection",
    ]);
  });

  it.each(METHODS)("%s lets in only those whom it should", async (name) => {
    const [allowed, call] = ROWS[name] ?? expect.unreachable(`${name} needs a row`);
    const scene = await setScene(name);
    expect(await failureOf(call(as(undefined), scene))).toMatchObject({ code: "unauthenticated" });
    for (const role of EVERYONE) {
      if (allowed.includes(role)) {
        await call(as(role), await setScene(`${name}-${role}`));
      } else {
        expect(await failureOf(call(as(role), scene)), role).toEqual(DENIED);
      }
    }
  });
});
