import { rmSync } from "node:fs";
import { expect, it, onTestFinished } from "vitest";
import { failureOf } from "../support/failure.js";
import { clientsAs, clientsWithKey, TEST_AUTH } from "../support/principals.js";
import { makeFolder, startTestService } from "../support/service.js";
import { isAvailable, type Stack, selectStack } from "../support/stack.js";

const stack: Stack = { ledger: "postgres" };

it.skipIf(!isAvailable(stack))("a key is made and revoked on every replica at once", async () => {
  selectStack(stack);
  const dataDir = makeFolder();
  const config = {
    auth: { ...TEST_AUTH, api_keys: { enabled: true } },
    access_control: { enabled: true },
    access_grants: [{ principal: "root", bank_id: "*", permissions: ["*"] }],
  };
  const start = () => startTestService({ dataDir, config });
  const [first, second] = await Promise.all([start(), start()]);
  onTestFinished(async () => {
    await Promise.all([first.close(), second.close()]);
    rmSync(dataDir, { recursive: true });
  });

  const { admin } = clientsAs(first.url, "root");
  const { key, secret } = await admin.createApiKey({ principal: "root", permissions: ["admin"] });
  const other = clientsWithKey(second.url, secret).admin;
  expect((await other.listApiKeys({ principal: "root" })).keys).toEqual([key]);
  await admin.revokeApiKey({ keyId: key?.keyId });
  expect((await failureOf(other.listApiKeys({}))).code).toBe("unauthenticated");
});
