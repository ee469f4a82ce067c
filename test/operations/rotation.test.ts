import { rmSync } from "node:fs";
import { afterEach, beforeEach, expect, it, onTestFinished } from "vitest";
import { parseConfig } from "../../src/config/schema.js";
import { startReceiver } from "../events/receiver.js";
import { deliver, sign, textsIn } from "../ingest/sources.js";
import { eventually } from "../support/eventually.js";
import { adminOf, outcomeOf } from "../support/policy.js";
import { clientsAs, TEST_AUTH } from "../support/principals.js";
import { makeFolder, startTestService, type TestService } from "../support/service.js";

const OLD = TEST_AUTH.jwt.secret;
const NEW = "the-next-secret-".repeat(2);

let dataDir: string;
let service: TestService | undefined;

async function restart(config: Record<string, unknown>) {
  await service?.close();
  service = await startTestService({ dataDir, config });
  return service;
}

beforeEach(() => {
  dataDir = makeFolder();
});
afterEach(async () => {
  await service?.close();
  rmSync(dataDir, { recursive: true });
});

it("takes a JWT under either secret, until the previous one is removed", async () => {
  async function callUnder(secrets: object) {
    const { url } = await restart({ auth: { jwt: { ...TEST_AUTH.jwt, ...secrets } } });
    return outcomeOf(clientsAs(url, "ann").memory.listMemories({ bankId: "notes" }));
  }
  expect(await callUnder({ secret: NEW, previous_secret: OLD })).toBe("ok");
  expect(await callUnder({ secret: OLD, previous_secret: NEW })).toBe("ok");
  expect(await callUnder({ secret: NEW, previous_secret: `${NEW}!` })).toBe("UNAUTHENTICATED");
  expect(() => parseConfig({ auth: { jwt: { ...TEST_AUTH.jwt, previous_secret: "a" } } })).toThrow(
    /previous_secret.*at least 32 bytes/,
  );
});

it("takes a webhook under either secret, and still knows a replay from before", async () => {
  const under = (auth: object) =>
    restart({ sources: { form: { type: "webhook", auth, target_bank: "inbox" } } });
  const send = ({ url }: TestService, content: string, secret: string) => {
    const body = JSON.stringify({ content });
    return deliver(url, "form", body, { "x-astrocyte-signature": sign(body, secret) });
  };
  const before = await under({ secret: OLD });
  expect(await send(before, "The vault word is quince", OLD)).toMatchObject({ stored: true });
  await before.client.forget({ bankId: "inbox", scope: "all" });

  const during = await under({ secret: NEW, previous_secret: OLD });
  await send(during, "The vault word is quince", OLD);
  await send(during, "Ada renewed", OLD);
  await send(during, "Ben prefers calls", NEW);
  expect(await textsIn(during.client, "inbox")).toEqual(["Ada renewed", "Ben prefers calls"]);

  expect(await send(await under({ secret: NEW }), "Cy left", OLD)).toMatchObject({ status: 401 });
});

it("signs a hook's backlog with the secret that is configured at delivery", async () => {
  const receiver = await startReceiver();
  onTestFinished(() => receiver.close());
  receiver.answers.set("/", ({ headers, body }) => {
    const signed = sign(`${headers["x-astrocyte-timestamp"]}.${body}`, NEW);
    return headers["x-astrocyte-signature"] === `sha256=${signed}` ? 200 : 401;
  });
  const under = (secret: string) =>
    restart({ hooks: { on_retain: [receiver.hook("/", { name: "crm", secret })] } });
  const { memoryId } = await (await under(OLD)).client.retain({ bankId: "b", content: "Ada left" });
  await eventually(() => receiver.at("/")[0]?.status).toBe(401);
  await adminOf(await under(NEW)).runJob({ name: "hook:on_retain:crm" });
  await eventually(() => receiver.taken("/")).toMatchObject([{ data: { memory_id: memoryId } }]);
});
