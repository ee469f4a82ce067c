import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { expect, it, onTestFinished } from "vitest";
import { createOpaPolicy } from "../../../src/providers/opa/opa-policy.js";
import { opaOptionsSchema } from "../../../src/providers/opa/options.js";
import { expectDenied } from "../../access/denied.js";
import { eventually } from "../../support/eventually.js";
import { outbound } from "../../support/outbound.js";
import { clientsAs, TEST_AUTH } from "../../support/principals.js";
import { freePort } from "../../support/servers/local-process.js";
import { findProgram, lacksProgram } from "../../support/servers/programs.js";
import { makeFolder, startTestService } from "../../support/service.js";

const TOKEN = "a-token-for-opa";

const POLICIES = {
  documented: /```rego\n([^`]+)```/.exec(readFileSync("docs/access-control.md", "utf8"))?.[1],
  callers: `package system.authz\nallow := input.identity == "${TOKEN}"`,
  explained: 'package explained\nallow := false\nreason := concat(" ", ["no", input.operation])',
};

async function startOpa() {
  const folder = makeFolder();
  for (const [name, text = ""] of Object.entries(POLICIES)) {
    writeFileSync(`${folder}/${name}.rego`, text);
  }
  const address = `127.0.0.1:${await freePort()}`;
  const flags = ["--skip-version-check", "--authentication=token", "--authorization=basic"];
  const child = spawn(
    findProgram("opa"),
    ["run", "--server", `--addr=${address}`, ...flags, folder],
    {
      stdio: "ignore",
    },
  );
  const exited = once(child, "exit");
  async function stop() {
    child.kill("SIGKILL");
    await exited;
    rmSync(folder, { recursive: true, force: true });
  }
  onTestFinished(stop);
  const url = `http://${address}`;
  const headers = { authorization: `Bearer ${TOKEN}` };
  await eventually(async () => (await fetch(`${url}/health`, { headers })).status).toBe(200);
  return { url, stop };
}

it("a real OPA decides by the documented policy, and allows nothing once it stops", async ({
  skip,
}) => {
  skip(lacksProgram("opa"), "opa is missing: run .ci/install-servers");

  const opa = await startOpa();
  const options = { base_url: opa.url, token: TOKEN, timeout_seconds: 60 };
  const check = (change: object) =>
    createOpaPolicy(opaOptionsSchema.parse({ ...options, ...change }), outbound).check(
      { principal: "user:ann", bankId: "user-ann", permission: "read", operation: "Recall" },
      new AbortController().signal,
    );
  expect(await check({ path: "astrocyte" })).toMatchObject({ isAllowed: true });
  expect(await check({ path: "explained" })).toEqual({ isAllowed: false, reason: "no Recall" });
  expect(await check({ path: "none" })).toEqual({ isAllowed: false, reason: "none is undefined" });
  await expect(check({ token: "another" })).rejects.toThrow("status 401");

  const access_control = { enabled: true, policy_provider: "opa", policy_provider_config: options };
  const service = await startTestService({ config: { auth: TEST_AUTH, access_control } });
  onTestFinished(() => service.close());
  const { memory, admin } = clientsAs(service.url, "user:ann");
  const bankId = "user-ann";
  await memory.retain({ bankId, content: "The depot is in Lyon" });
  expect((await memory.listMemories({ bankId })).memories).toHaveLength(1);
  await expectDenied(memory.listMemories({ bankId: "user-bob" }));
  await expectDenied(admin.deleteBank({ bankId }));

  await opa.stop();
  await expectDenied(memory.listMemories({ bankId }));
  expect(service.logs.join()).toContain("gave no decision");
  expect(service.logs.join()).not.toContain(TOKEN);
});
