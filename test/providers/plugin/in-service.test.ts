import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, it } from "vitest";
import { ProviderHealth } from "../../../gen/astrocyte/v1/providers_pb.js";
import { runCli } from "../../cli/run-cli.js";
import {
  makeAuthority,
  makeClientCertificate,
  makeServerCertificate,
  writeTlsFiles,
} from "../../support/certificates.js";
import { connectPlugin } from "../../support/connect-plugin.js";
import { choosing, SAMPLE_MODULE, scratchPath, spawnPlugin, startHost } from "./plugin-process.js";
import { logger, signal } from "./scripted-plugin.js";

async function spawnWithMutualTls() {
  const authority = await makeAuthority("plugins");
  const { cert, key } = await makeServerCertificate(authority);
  const client = await makeClientCertificate(authority, "spiffe://example.org/astrocyte");
  const { client_ca_file, ...pair } = writeTlsFiles(client, authority.cert);
  const { address } = await spawnPlugin({ tls: { cert, key, ca: authority.cert } });
  return { address, tls: { ...pair, ca_file: client_ca_file } };
}

const WAYS = {
  TCP: async () => choosing("plugin", { address: (await spawnPlugin()).address }),
  mTLS: async () => choosing("plugin", await spawnWithMutualTls()),
  async "a unix socket"() {
    const { address } = await spawnPlugin({ path: scratchPath("plugin.sock") });
    return choosing("plugin", { address });
  },
  "a module": async () => choosing(SAMPLE_MODULE, {}),
};

describe("a service whose providers are all one plugin", () => {
  it.each(Object.entries(WAYS))("works through %s, on one connection", async (_way, configure) => {
    const { client, admin, log } = await startHost(await configure());
    const bankId = "harbour";
    const items = Array.from({ length: 20 }, (_, index) => ({ content: `Crate ${index} left` }));
    await client.batchRetain({ bankId, items });
    const content = "Marta keeps the lantern at Dock Seven";
    const { memoryId } = await client.retain({ bankId, content, tags: ["kit"] });

    const search = { bankId, query: "Where does Marta keep the lantern?", tags: ["kit"] };
    const recalled = await client.recall({ ...search, effort: "thorough", explain: true });
    expect(recalled).toMatchObject({ hits: [{ memoryId }], degraded: [] });
    const stages = recalled.trace?.stages.filter(({ candidates }) => candidates > 0);
    expect(stages?.map(({ name }) => name)).toEqual(
      expect.arrayContaining(["semantic", "keyword", "reranker"]),
    );
    expect((await client.reflect(search)).answer).toBe("The plugin answers [1].");

    await client.forget({ bankId, memoryIds: [memoryId] });
    expect(await admin.diagnose({})).toMatchObject({ healthy: true });
    expect(log().match(/Connected to a plugin/g)).toHaveLength(1);
  });
});

describe("a plugin behind mTLS", () => {
  it("is not reached without a client certificate, its CA or its name", async () => {
    const { address, tls } = await spawnWithMutualTls();
    const reach = (given?: object) =>
      connectPlugin({ address, tls: given }, { logger }).describe(signal);
    await expect(reach()).rejects.toThrow("cannot be reached");
    await expect(reach({ ca_file: tls.ca_file })).rejects.toThrow("cannot be reached");
    await expect(reach({ ...tls, ca_file: undefined })).rejects.toThrow("certificate");
    await expect(reach({ ...tls, server_name: "other.test" })).rejects.toThrow("altnames");
  });
});

describe("the providers in use", () => {
  it("are listed with their health, and without their settings", async () => {
    const closed_file = scratchPath("closed");
    const address = `unix:${scratchPath("absent.sock")}`;
    const host = await startHost({
      ...choosing(SAMPLE_MODULE, { name: "mine", key: "s3cret", closed_file }, [
        "embedding_provider",
      ]),
      ...choosing("plugin", { address }, ["reranker_provider"]),
    });
    const { providers } = await host.admin.listProviders({});
    const serving = { health: ProviderHealth.SERVING };
    expect(providers).toMatchObject([
      { ...serving, kind: "ledger", name: "sqlite", required: true },
      { ...serving, kind: "vector_store", name: "embedded", address: "", protocolVersion: 0 },
      { ...serving, kind: "document_store" },
      { ...serving, kind: "graph_store" },
      { ...serving, kind: "embedder", name: "mine", version: "1.2.3", protocolVersion: 1 },
      { kind: "reranker", address, health: ProviderHealth.NOT_SERVING, required: false },
    ]);
    expect(JSON.stringify(providers)).not.toContain("s3cret");

    const run = (command: string) =>
      runCli([command, "--url", host.url], { cwd: dirname(closed_file) });
    const [listed, doctor] = await Promise.all([run("providers"), run("doctor")]);
    expect(listed.stdout).toMatch(/embedder +mine +1\.2\.3 .* 1 +serving +count_tokens\n/);
    expect(listed.stdout).toMatch(/reranker: The plugin .* cannot be reached/);
    expect(doctor.stdout).toMatch(/ok +plugin:embedder +mine 1\.2\.3/);
    expect(doctor.stdout).toMatch(/PROBLEM +plugin:reranker .*ENOENT/);
    expect(doctor.code).toBe(1);

    await host.close();
    expect(existsSync(closed_file)).toBe(true);
  });
});

describe("a mistake in the settings", () => {
  const address = "127.0.0.1:1";

  it.each([
    ["plugin", {}, "vector_store_config.address is required"],
    ["plugin", { address: `http://${address}` }, "address must be host:port"],
    ["plugin", { address: `unix:/${"x".repeat(200)}` }, "at most 103 bytes"],
    ["plugin", { address, tls: { cert_file: "a" } }, "both cert_file and key_file"],
    ["plugin", { address, tls: { ca_file: "absent" } }, "config.tls.ca_file cannot be read"],
    ["plugin", { address, tls: { ca_file: SAMPLE_MODULE } }, "holds no PEM certificate"],
    ["qdrnt", {}, "or plugin or a module"],
    ["./absent.js", {}, "The module ./absent.js cannot be used"],
    [`${SAMPLE_MODULE}:absent`, {}, "its export absent is not a function"],
    [`${SAMPLE_MODULE}:withoutRoutes`, {}, "an object with a routes function"],
  ])("stops the start (%#)", async (name, section, problem) => {
    await expect(startHost(choosing(name, section, ["vector_store"]))).rejects.toThrow(problem);
  });
});
