import { SignJWT } from "jose";
import { describe, expect, it } from "vitest";
import { startTraffic } from "../../stacks/traffic.js";
import { eventually } from "../../support/eventually.js";
import { failureOf } from "../../support/failure.js";
import { choosing, SAMPLE_MODULE, scratchPath, spawnPlugin, startHost } from "./plugin-process.js";

const STORES = ["vector_store", "document_store", "graph_store"];
const NOTE = { bankId: "harbour", content: "Marta keeps the lantern at Dock Seven" };
const SEARCH = {
  bankId: "harbour",
  query: "Where does Marta keep the lantern?",
  effort: "thorough",
};

describe("a plugin that fails", () => {
  it("costs a degraded answer, whatever its kind, and never an error of the caller's", async () => {
    const plugin = await spawnPlugin();
    const section = { address: plugin.address, timeout_seconds: 0.5 };
    const escalation = { max_retries: 0, circuit_breaker: { recovery_timeout_seconds: 0.1 } };
    const { client, log } = await startHost({ ...choosing("plugin", section), escalation });
    const degraded = async () => (await client.reflect(SEARCH)).degraded;
    await client.retain(NOTE);
    for (const [method, name] of Object.entries({
      Embed: "semantic",
      SearchVectors: "semantic",
      SearchDocuments: "keyword",
      ExpandGraph: "graph",
      Rerank: "reranker",
      Complete: "llm",
    })) {
      await eventually(degraded).toEqual([]);
      for (const fault of ["unauthenticated", "hang"]) {
        await plugin.fail(method, fault);
        expect(await degraded(), `${method}: ${fault}`).toContain(name);
      }
      expect(log()).toContain(`failed ${method} with UNAUTHENTICATED`);
      await plugin.heal();
    }
  });

  it("does not stop a start, counts for readiness if required, and is used once it is up", async () => {
    const path = scratchPath("plugin.sock");
    const address = `unix:${path}`;
    const [host, strict] = await Promise.all([
      startHost(choosing("plugin", { address })),
      startHost(choosing("plugin", { address, required: true })),
    ]);
    const { memoryId, degraded } = await host.client.retain(NOTE);
    expect(degraded).toEqual(expect.arrayContaining(["semantic", "keyword", "graph"]));
    expect([await host.readiness(), await strict.readiness()]).toEqual([200, 503]);
    expect(host.log()).toContain("A plugin is unavailable, so the service is degraded");

    await spawnPlugin({ path });
    expect(await strict.readiness()).toBe(200);
    const recovered = { sources: [{ memoryId }], degraded: [] };
    await eventually(() => host.client.reflect(SEARCH)).toMatchObject(recovered);
    await eventually(host.log).toContain("A plugin is serving again");
  });

  it("denies every call and is not ready, if it is the access policy", async () => {
    const plugin = await spawnPlugin();
    const secret = "a-secret-of-at-least-thirty-two-bytes";
    const { client, readiness } = await startHost({
      ...choosing(SAMPLE_MODULE, {}, ["embedding_provider"]),
      auth: { jwt: { secret, issuer: "tests", audience: "astrocyte" } },
      access_control: {
        enabled: true,
        ...choosing("plugin", { address: plugin.address }, ["policy_provider"]),
      },
    });
    const token = await new SignJWT({ sub: "ann", iss: "tests", aud: "astrocyte" })
      .setProtectedHeader({ alg: "HS256" })
      .setExpirationTime("1h")
      .sign(Buffer.from(secret));
    const headers = { authorization: `Bearer ${token}` };
    const recall = (bankId: string) => client.recall({ ...SEARCH, bankId }, { headers });
    const denial = { code: "permission_denied" };

    expect((await recall("harbour")).hits).toEqual([]);
    expect(await failureOf(recall("forbidden"))).toMatchObject(denial);
    expect(await readiness()).toBe(200);
    for (const fault of ["unauthenticated", "crash"]) {
      await plugin.fail("CheckAccess", fault);
      expect(await failureOf(recall("harbour"))).toMatchObject(denial);
    }
    expect(await readiness()).toBe(503);
  });
});

describe("SIGKILL during traffic", () => {
  it.each([
    ["a store plugin", STORES],
    ["an embedder plugin", ["embedding_provider"]],
  ])("of %s loses nothing", async (_name, keys) => {
    const path = scratchPath("plugin.sock");
    const plugin = await spawnPlugin({ path });
    const { client, admin, url } = await startHost({
      ...choosing(SAMPLE_MODULE, {}, ["embedding_provider"]),
      ...choosing("plugin", { address: plugin.address }, keys),
    });
    const traffic = startTraffic(() => [url]);
    const moreWrites = () =>
      eventually(traffic.acknowledged).toBeGreaterThan(traffic.acknowledged() + 8);

    await moreWrites();
    await plugin.kill();
    await moreWrites();
    await spawnPlugin({ path });
    await moreWrites();
    await traffic.stop();

    expect(traffic.violations).toEqual([]);
    expect(traffic.seen.unavailable).toBe(0);
    expect(traffic.seen.degradedWrites).toContain("semantic");
    // Healthy means that each index holds exactly what the ledger does.
    await eventually(async () => (await admin.diagnose({})).healthy).toBe(true);
    for (const { bankId, memoryId, text } of traffic.kept) {
      const { hits, degraded } = await client.recall({ bankId, query: text, readOnly: true });
      expect(hits.map((hit) => hit.memoryId)).toContain(memoryId);
      expect(degraded).toEqual([]);
    }
  });
});
