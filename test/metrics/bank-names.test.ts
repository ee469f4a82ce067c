import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { createAuthenticator } from "../../src/access/authentication/authenticator.js";
import { parseConfig } from "../../src/config/schema.js";
import { createBankLabels } from "../../src/metrics/bank-labels.js";
import { createBankNameGuard } from "../../src/server/guards/bank-names.js";
import { eventually } from "../support/eventually.js";
import { clientsAs, TEST_AUTH, tokenFor } from "../support/principals.js";
import { startTestService, type TestService } from "../support/service.js";
import { scrape } from "./scrape.js";

const ON = { prometheus_enabled: true };

async function bearer(principal: string) {
  return { authorization: `Bearer ${await tokenFor(principal)}` };
}

describe("bank names in the metrics", () => {
  let service: TestService;
  const as = (principal?: string) => clientsAs(service.url, principal);
  const bankIds = async () => (await scrape(service.url)).bankIds;

  beforeAll(async () => {
    service = await startTestService({
      config: {
        observability: { ...ON, prometheus_max_banks: 2 },
        auth: TEST_AUTH,
        access_control: { enabled: true, default_policy: "deny" },
        access_grants: [
          { bank_id: "*", principal: "root", permissions: ["read", "write", "forget", "admin"] },
        ],
      },
    });
  });
  afterAll(() => service.close());

  it("are not made by callers who name missing banks or are refused", async () => {
    await as("root").memory.recall({ bankId: "missing", query: "Ada" });
    const retain = { bankId: "denied", content: "Ada" };
    await expect(as("guest").memory.retain(retain)).rejects.toThrow();
    await expect(as().memory.retain(retain)).rejects.toThrow();
    const found = await scrape(service.url);
    expect(found.bankIds).toEqual(["_other"]);
    expect(found.sum("astrocyte_recalls_total", { bank_id: "_other" })).toBe(1);
    for (const reason of ["PERMISSION_DENIED", "UNAUTHENTICATED"]) {
      expect(found.sum("astrocyte_request_errors_total", { reason })).toBe(1);
    }
  });

  it("are capped, with the other banks counted together", async () => {
    for (const bankId of ["bank-a", "bank-b", "bank-c"]) {
      await as("root").memory.retain({ bankId, content: "Ada moved to Ghent." });
    }
    const found = await scrape(service.url);
    expect(found.bankIds).toEqual(["_other", "bank-a", "bank-b"]);
    expect(found.sum("astrocyte_retains_total", { bank_id: "_other" })).toBe(1);
  });

  it("are shown to a relayed caller only if it may list banks", async () => {
    const relayed = { "x-forwarded-for": "203.0.113.9" };
    const admin = await scrape(service.url, { ...relayed, ...(await bearer("root")) });
    expect(admin.bankIds).toContain("bank-a");
    for (const headers of [relayed, await bearer("guest")]) {
      const found = await scrape(service.url, headers);
      expect(found.text).not.toMatch(/bank_id|bank-a/);
      expect(found.sum("astrocyte_retains_total")).toBe(3);
    }
  });

  it.each([
    [401, { authorization: "Bearer wrong" }],
    [403, { origin: "https://example.org" }],
  ])("are refused with %i for %j", async (status, headers) => {
    expect((await fetch(`${service.url}/metrics`, { headers })).status).toBe(status);
  });

  it("go with a deleted bank, whose label passes on and whose counts do not come back", async () => {
    await as("root").admin.deleteBank({ bankId: "bank-a" });
    await eventually(bankIds).toEqual(["_other", "bank-b", "bank-c"]);
    await as("root").admin.createBank({ bankId: "bank-a" });
    await eventually(bankIds).toContain("bank-a");
    expect((await scrape(service.url)).sum("astrocyte_retains_total", { bank_id: "bank-a" })).toBe(
      0,
    );
  });

  it("stay for a bank that is newer than the ledger's answer", () => {
    const labels = createBankLabels(2);
    const finishReview = labels.beginReview();
    labels.admit("new");
    finishReview(["old", "older"]);
    expect(labels.values()).toEqual(["new", "old", "_other"]);
  });
});

describe("a caller with no credentials", () => {
  const sidecar = { auth: { trusted_proxies: { addresses: ["127.0.0.1"] } } };
  const open = { observability: { ...ON, prometheus_public_bank_names: true } };

  it.each([
    ["::ffff:127.0.0.1", {}, true],
    ["203.0.113.9", {}, false],
    ["127.0.0.1", sidecar, false],
    ["203.0.113.9", open, true],
  ])("from %s under %j sees bank names: %s", async (address, settings, isShown) => {
    const config = parseConfig(settings);
    const authenticator = createAuthenticator(config, undefined);
    const guard = createBankNameGuard({ config, authenticator, mayListBanks: async () => true });
    const evidence = { address, certificate: undefined, headers: new Headers() };
    expect(await guard(evidence, "")).toBe(isShown);
  });
});

describe("metrics that are off", () => {
  it("are not served", async () => {
    const service = await startTestService();
    const { status } = await fetch(`${service.url}/metrics`);
    await service.close();
    expect(status).toBe(404);
  });

  it("take no settings", () => {
    expect(() => parseConfig({ observability: { prometheus_max_banks: 5 } })).toThrow(
      /prometheus_max_banks.*has no effect until/,
    );
  });
});
