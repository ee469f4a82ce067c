import { afterAll, expect, it } from "vitest";
import { DOCUMENT, faultsOf } from "../server/rest/rest-client.js";
import { createFault } from "../support/faults.js";
import { clientsAs, TEST_AUTH, tokenFor } from "../support/principals.js";
import { freePort } from "../support/servers/local-process.js";
import { startTestService } from "../support/service.js";
import { deliver, eventsOf, healthOf, NO_DEDUP, SECRET, sign, textsIn } from "./sources.js";

const policy = createFault();
const hook = { type: "webhook", principal: "service:crm", auth: { secret: SECRET } };
const service = await startTestService({
  config: {
    ...NO_DEDUP,
    auth: TEST_AUTH,
    observability: { prometheus_enabled: true },
    access_control: {
      enabled: true,
      default_policy: "owner_only",
      policy_provider: "opa",
      policy_provider_config: {
        base_url: `http://127.0.0.1:${await freePort()}`,
        path: "replaced",
      },
      policy_mode: "config_then_external",
    },
    banks: { payroll: {} },
    access_grants: [
      { bank_id: "*", principal: "user:root", permissions: ["*"] },
      { bank_id: "crm-*", principal: "service:crm", permissions: ["write"] },
    ],
    sources: {
      crm: { ...hook, target_bank: "crm-notes" },
      routed: { ...hook, target_bank_template: "{principal}" },
      ungranted: { ...hook, target_bank: "payroll" },
      open: { ...hook, auth: { type: "none" }, target_bank: "crm-open" },
      timed: {
        ...hook,
        auth: { secret: SECRET, header: "X-Sig", timestamp_header: "X-Time" },
        target_bank: "crm-timed",
      },
    },
  },
  adaptProviders: (providers) => ({
    ...providers,
    accessPolicy: policy.wrap({ check: async () => ({ isAllowed: true, reason: "" }) }, "check"),
  }),
});
afterAll(() => service.close());
const { url } = service;
const root = clientsAs(url, "user:root").memory;

it("stores a delivery once however it is replayed, and not again after a forget", async () => {
  const body = '{ "text": "Ada renewed",\r\n"metadata": {"deal": 7}, "bank_id": "payroll" }';
  const prefixed = { "x-astrocyte-signature": `sha256=${sign(body).toUpperCase()}` };
  const first = await deliver(url, "crm", body);
  const { memories } = await root.listMemories({ bankId: "crm-notes" });
  expect(memories).toMatchObject([{ text: "Ada renewed", metadata: { deal: 7 } }]);
  const receipt = { status: 200, ok: true, error: null, retain_error: null };
  const stored = { ...receipt, memory_id: memories[0]?.memoryId };
  expect(first).toEqual({ ...stored, stored: true, deduplicated: false });
  const replay = await deliver(url, "crm", body, prefixed);
  expect(replay).toEqual({ ...stored, stored: false, deduplicated: true });

  await root.forget({ bankId: "crm-notes", scope: "all" });
  expect(await deliver(url, "crm", body)).toMatchObject({ status: 200, stored: false });
  expect(await textsIn(root, "crm-notes")).toEqual([]);
});

it.each([
  ["crm", '{"text": "a"}', {}, 401],
  ["crm", '{"text": "a"}', { "x-astrocyte-signature": "abc" }, 401],
  ["crm", '{"text": "a"}', { "x-astrocyte-signature": sign('{"text":"a"}') }, 401],
  ["crm", "{", undefined, 400],
  ["crm", "[]", undefined, 400],
  ["crm", '{"content": 1}', undefined, 400],
  ["crm", '{"content": " "}', undefined, 400],
  ["constructor", '{"text": "a"}', undefined, 404],
])("answers %s given %s and %j with %i", async (id, body, headers, status) => {
  const reply = await deliver(url, id, body, headers);
  expect(reply).toMatchObject({ status, ok: false, stored: false, error: expect.any(String) });
  expect(await healthOf(url, "crm")).toMatchObject({ healthy: true });
});

it("takes an unsigned delivery where told to, and warns of it", async () => {
  expect(await deliver(url, "open", { text: "Hello" }, {})).toMatchObject({ stored: true });
  expect(eventsOf(service, "open", "source_started")).toMatchObject([{ level: "WARN" }]);
});

it("takes a signed time only while it is fresh, and a retry that is signed anew once", async () => {
  const body = '{"text": "Ben left"}';
  const now = Math.floor(Date.now() / 1000);
  const send = (signedAt: number, claimed = signedAt) =>
    deliver(url, "timed", body, { "x-sig": sign(`${signedAt}.${body}`), "x-time": `${claimed}` });
  expect(await send(now - 3600)).toMatchObject({ status: 401 });
  expect(await send(now + 3600)).toMatchObject({ status: 401 });
  expect(await send(now - 3600, now)).toMatchObject({ status: 401 });
  expect(await send(now)).toMatchObject({ stored: true });
  expect(await send(now + 1)).toMatchObject({ stored: false, deduplicated: true });
});

it("lets a payload choose only among the banks of the source's own principal", async () => {
  const send = (principal: string) => deliver(url, "routed", { text: "Hello", principal });
  expect(await send("crm-ada")).toMatchObject({ stored: true });
  expect(await send("user:root")).toMatchObject({ status: 403 });
  expect(await send("crm-*")).toMatchObject({ status: 400, field: "principal" });
  expect(await textsIn(root, "user:root")).toEqual([]);
  expect(await healthOf(url, "routed")).toMatchObject({ healthy: true });

  policy.fail();
  const duringOutage = await send("crm-ben");
  policy.heal();
  expect(duringOutage).toMatchObject({ status: 503 });
});

it("shows a failing source to probes and metrics, and its particulars only to admins", async () => {
  const payload = { text: "A raise", principal: "user:root" };
  expect(await deliver(url, "ungranted", payload)).toMatchObject({ status: 403 });
  const message = "Waiting to store: PERMISSION_DENIED";
  const state = { id: "ungranted", type: "webhook", healthy: false, message };
  expect(await healthOf(url, "ungranted")).toEqual(state);

  const get = async (path: string, principal: string) =>
    fetch(url + path, { headers: { authorization: `Bearer ${await tokenFor(principal)}` } });
  expect(await (await get("/metrics", "user:root")).text()).toContain(
    'astrocyte_ingest_source_healthy{source_id="ungranted",type="webhook"} 0',
  );
  expect((await fetch(`${url}/v1/admin/sources`)).status).toBe(401);
  expect((await get("/v1/admin/sources", "service:crm")).status).toBe(403);
  const listing = await (await get("/v1/admin/sources", "user:root")).text();
  expect(JSON.parse(listing).sources[2]).toMatchObject({ ...state, target_bank: "payroll" });
  expect(listing + service.logs.join()).not.toContain(SECRET);
});

it("answers as the OpenAPI document says", async () => {
  const { requestBody, responses } = DOCUMENT.paths["/v1/ingest/webhook/{source_id}"].post;
  const payload = { content: "Cy signed", metadata: { deal: 8 } };
  expect(faultsOf(payload, requestBody)).toEqual([]);
  const replies = [
    await deliver(url, "crm", payload),
    await deliver(url, "crm", {}),
    await deliver(url, "crm", payload, {}),
    await deliver(url, "missing", payload),
  ];
  expect(replies.map(({ status }) => status)).toEqual([200, 400, 401, 404]);
  for (const { status, ...body } of replies) {
    expect(faultsOf(body, responses[status])).toEqual([]);
  }
  const headers = { authorization: `Bearer ${await tokenFor("user:root")}` };
  const listed = await (await fetch(`${url}/v1/admin/sources`, { headers })).json();
  expect(faultsOf(listed, DOCUMENT.paths["/v1/admin/sources"].get.responses[200])).toEqual([]);
});
