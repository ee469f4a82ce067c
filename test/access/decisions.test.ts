import { rmSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { checkAccessConfig } from "../../src/access/access-config.js";
import { createAccessControl, type Denial } from "../../src/access/access-control.js";
import { openLedger } from "../../src/app/open-ledger.js";
import { parseConfig } from "../../src/config/schema.js";
import type { Ledger } from "../../src/ledger/ledger.js";
import type { AccessPolicy } from "../../src/spi/access-policy.js";
import { ANONYMOUS, type Caller, PERMISSIONS } from "../../src/spi/caller.js";
import { createLogger } from "../../src/telemetry/logger.js";
import { makeFolder } from "../support/service.js";

const dataDir = makeFolder();
const logs: string[] = [];
const destination = { write: (line: string) => void logs.push(line) };
const logger = createLogger({ level: "info", format: "json", destination });
const alice = { principal: "alice" };
const grant = { bank_id: "notes", principal: "alice", permissions: ["read", "write"] };
let ledger: Ledger;

beforeAll(async () => {
  ledger = await openLedger(parseConfig({ data_dir: dataDir }), logger);
});
afterAll(async () => {
  await ledger.close();
  rmSync(dataDir, { recursive: true });
});

/** The permissions that a caller is not denied. */
async function held(settings: object, caller: Caller, bankId: string, accessPolicy?: AccessPolicy) {
  const denials: Denial[] = [];
  const access = createAccessControl({
    config: parseConfig(settings),
    ledger,
    accessPolicy,
    logger,
    onDenied: (denial) => denials.push(denial),
  });
  const attempt = { caller, requestId: "", signal: new AbortController().signal };
  const results = await Promise.allSettled(
    PERMISSIONS.map((each) =>
      access.authorize("Test", { bankIds: [bankId], permissions: [each] }, attempt),
    ),
  );
  const allowed = PERMISSIONS.filter((_, index) => results[index]?.status === "fulfilled");
  expect(denials).toHaveLength(PERMISSIONS.length - allowed.length);
  return allowed;
}

describe("the default policy", () => {
  it.each([
    ["open", ["read", "write"]],
    ["deny", []],
    ["owner_only", []],
  ])(
    "%s gives a stranger %j, and an anonymous caller nothing",
    async (default_policy, expected) => {
      const settings = {
        access_control: { enabled: true, default_policy },
        access_grants: [{ bank_id: "public", principal: "*", permissions: ["*"] }],
      };
      expect(await held(settings, alice, "notes")).toEqual(expected);
      expect(await held(settings, ANONYMOUS, "public")).toEqual([]);
    },
  );
});

describe("a credential's scope", () => {
  it("narrows a caller even with access control off", async () => {
    const caller: Caller = { ...alice, scope: { banks: ["a*"], permissions: ["read", "admin"] } };
    expect(await held({}, caller, "apples")).toEqual(["read", "admin"]);
    expect(await held({}, caller, "pears")).toEqual([]);
    expect(await held({}, caller, "*")).toEqual([]);
  });

  it("adds nothing to the grants", async () => {
    const settings = { access_control: { enabled: true }, access_grants: [grant] };
    const caller: Caller = { ...alice, scope: { banks: [], permissions: ["read", "admin"] } };
    expect(await held(settings, caller, "notes")).toEqual(["read"]);
  });
});

describe("an external policy", () => {
  const working: AccessPolicy = {
    check: async ({ permission }) => ({
      isAllowed: ["write", "forget"].includes(permission),
      reason: "",
    }),
  };
  const broken: AccessPolicy = { check: () => Promise.reject(new Error("Out of order")) };

  it.each([
    ["external_only", ["write", "forget"], []],
    ["config_then_external", ["write"], []],
    ["external_then_config", ["read", "write", "forget"], ["read", "write"]],
  ])("in %s allows %j, and %j when it fails", async (policy_mode, whenWorking, whenBroken) => {
    const access_control = { enabled: true, policy_provider: "opa", policy_mode };
    const settings = { access_control, access_grants: [grant] };
    expect(await held(settings, alice, "notes", working)).toEqual(whenWorking);
    logs.length = 0;
    expect(await held(settings, alice, "notes", broken)).toEqual(whenBroken);
    expect(logs.join()).toContain("Out of order");
  });
});

describe("the configuration", () => {
  const on = { enabled: true };
  const access = [{ principal: "alice", permissions: ["read"] }];

  it.each([
    [{ access_grants: [grant] }, "access_grants has no effect until"],
    [{ banks: { notes: { access } } }, "banks.notes.access has no effect until"],
    [{ access_control: { default_policy: "deny" } }, "default_policy has no effect until"],
    [{ access_control: { policy_provider: "opa" } }, "policy_provider has no effect until"],
    [{ access_control: { ...on, policy_mode: "external_only" } }, "policy_mode has no effect"],
    [
      { access_control: { ...on, policy_provider: "opa" }, access_grants: [grant] },
      "decides alone",
    ],
    [{ access_control: on, access_grants: [{ ...grant, bank_id: "a b" }] }, "[0].bank_id must"],
    [{ access_control: on, access_grants: [{ ...grant, principal: "" }] }, "[0].principal must"],
  ])("%j is refused", (settings, problem) => {
    expect(() => checkAccessConfig(parseConfig(settings))).toThrow(problem);
  });
});
