import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { runCli } from "../cli/run-cli.js";
import { startTraffic } from "../stacks/traffic.js";
import { at, bankOn, type RecallFields } from "../support/bank.js";
import {
  makeAuthority,
  makeClientCertificate,
  makeServerCertificate,
  writeTlsFiles,
} from "../support/certificates.js";
import { eventually } from "../support/eventually.js";
import { makeFolder, startTestService } from "../support/service.js";
import { startBoltstore } from "./go/boltstore.js";
import { BUILD_LIMIT_MS, GO_SDK, go, SKIPS_GO } from "./go/toolchain.js";

describe.skipIf(SKIPS_GO)("the Go vector store (needs go on PATH)", () => {
  let folder: string;
  let binary: string;

  beforeAll(async () => {
    folder = makeFolder();
    binary = join(folder, "boltstore");
    await go(join(GO_SDK, "examples/boltstore"), ["build", "-o", binary, "."]);
  }, BUILD_LIMIT_MS);

  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  const startStore = (name: string, address: string, ...args: string[]) =>
    startBoltstore(binary, ["-data", join(folder, name), "-address", address, ...args]);

  async function startServiceOn(address: string) {
    const service = await startTestService({
      config: {
        vector_store: "plugin",
        vector_store_config: { address },
        escalation: { circuit_breaker: { recovery_timeout_seconds: 1 } },
      },
    });
    onTestFinished(service.close);
    return service;
  }

  it("passes conformance over mTLS, admits no stranger, and stops on SIGTERM", async () => {
    const authority = await makeAuthority("Plugin CA");
    // The CA's file is as an editor on Windows would save it.
    const savedCa = `\uFEFF${authority.cert.replaceAll("\n", "\r\n")}`;
    const tls = writeTlsFiles(await makeServerCertificate(authority), savedCa);
    const host = await makeClientCertificate(authority, "spiffe://astrocyte.local/host");
    writeFileSync(join(folder, "ca.crt"), authority.cert);
    writeFileSync(join(folder, "host.crt"), host.cert);
    writeFileSync(join(folder, "host.key"), host.key);
    const files = ["-cert", tls.cert_file, "-key", tls.key_file, "-client-ca", tls.client_ca_file];
    const store = await startStore("conformance.db", "127.0.0.1:0", ...files);
    const conform = (...args: string[]) =>
      runCli(["conformance", store.address, "--ca", "ca.crt", ...args], { cwd: folder });

    const [report, stranger] = await Promise.all([
      conform("--cert", "host.crt", "--key", "host.key"),
      conform(),
    ]);
    expect(report.code, report.stdout + report.stderr).toBe(0);
    expect(stranger.code).not.toBe(0);
    expect(await store.kill("SIGTERM")).toBe(0);
  });

  it("answers the server's filtered recalls", async () => {
    const store = await startStore("recall.db", "127.0.0.1:0");
    const bank = bankOn(await startServiceOn(store.address));
    const puppy = "The puppy chewed a slipper.";
    const terrier = "Our terrier barks at night.";
    await bank.retain(puppy, {
      tags: ["home"],
      factType: "experience",
      sessionId: "first",
      metadata: { floor: 1 },
      occurredAt: at("2021-01-01T00:00:00Z"),
    });
    await bank.retain(terrier, { metadata: { floor: 2 }, occurredAt: at("2023-01-01T00:00:00Z") });

    // The query shares no word with either, so only the store can propose them.
    async function found(filter: RecallFields) {
      const { hits, degraded } = await bank.recall("dog", { ...filter, explain: true });
      expect(degraded).toEqual([]);
      expect(hits.every((hit) => hit.explanation?.arms.includes("semantic"))).toBe(true);
      return hits.map((hit) => hit.text).sort();
    }
    const between = at("2022-01-01T00:00:00Z");
    expect(await found({})).toEqual([terrier, puppy]);
    expect(await found({ tags: ["home"] })).toEqual([puppy]);
    expect(await found({ factTypes: ["world"] })).toEqual([terrier]);
    expect(await found({ sessionId: "first" })).toEqual([puppy]);
    expect(await found({ metadataFilters: { floor: 2 } })).toEqual([terrier]);
    expect(await found({ timeRange: { start: between } })).toEqual([terrier]);
    expect(await found({ timeRange: { end: between } })).toEqual([puppy]);
  });

  it.each([
    { file: "kept", isWiped: false },
    { file: "wiped", isWiped: true },
  ])("loses nothing when killed during traffic, with its file $file", async ({ file, isWiped }) => {
    // The killed process leaves its socket behind, for the next one to replace.
    const address = `unix:${join(folder, `${file}.sock`)}`;
    const store = await startStore(file, address);
    const service = await startServiceOn(address);
    const traffic = startTraffic(() => [service.url]);
    onTestFinished(traffic.stop);
    const goesOn = () =>
      eventually(traffic.acknowledged).toBeGreaterThan(traffic.acknowledged() + 12);
    await goesOn();

    await store.kill("SIGKILL");
    await goesOn();
    expect(traffic.seen.degradedWrites).toContain("semantic");
    expect(traffic.seen.degradedRecalls).toContain("semantic");
    if (isWiped) {
      rmSync(join(folder, file));
    }
    await startStore(file, address);
    await goesOn();
    await traffic.stop();
    expect(traffic.violations).toEqual([]);
    expect(traffic.seen.unavailable).toBe(0);

    const doctor = async () =>
      JSON.parse(
        (await runCli(["doctor", "--url", service.url, "--json"], { cwd: folder })).stdout,
      );
    await eventually(doctor).toMatchObject({
      healthy: true,
      checks: expect.arrayContaining([
        expect.objectContaining({ name: "semantic", drift: { missing: 0, stale: 0, extra: 0 } }),
      ]),
    });
    for (const { bankId, memoryId, text } of traffic.kept) {
      await eventually(
        async () => (await bankOn(service, bankId).recall(text, { explain: true })).hits[0],
      ).toMatchObject({ memoryId, explanation: { arms: expect.arrayContaining(["semantic"]) } });
    }
    // A rebuild would hide a store that forgets, so there must be none while the file lasts.
    expect(service.logs.join("").includes("It is being rebuilt")).toBe(isWiped);
  });
});
