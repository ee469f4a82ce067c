import { rmSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { clientsAs, TEST_AUTH } from "../support/principals.js";
import { makeFolder, startTestService, type TestService } from "../support/service.js";
import { isAvailable, type Stack, selectStack } from "../support/stack.js";
import { expectDenied } from "./denied.js";

const STACK: Stack = { ledger: "postgres" };

describe.skipIf(!isAvailable(STACK))("access control on two replicas", () => {
  let dataDir: string;
  let first: TestService;
  let second: TestService;

  beforeAll(async () => {
    selectStack(STACK);
    dataDir = makeFolder();
    const config = { auth: TEST_AUTH, access_control: { enabled: true } };
    const start = () => startTestService({ dataDir, config });
    [first, second] = await Promise.all([start(), start()]);
  });
  afterAll(async () => {
    await Promise.all([first.close(), second.close()]);
    rmSync(dataDir, { recursive: true });
  });

  it("heeds a grant and its revocation on the other at once", async () => {
    const bankId = "shared";
    const { admin } = clientsAs(first.url, "alice");
    const read = () => clientsAs(second.url, "bob").memory.listMemories({ bankId });
    await admin.createBank({ bankId });
    await expectDenied(read());
    const { grant } = await admin.createGrant({ bankId, principal: "bob", permissions: ["read"] });
    await read();
    expect((await admin.listGrants({ bankId })).grants).toEqual([grant]);
    await admin.revokeGrant({ bankId, grantId: grant?.grantId });
    await expectDenied(read());
  });

  it("gives a new bank to only one of those who race for it", async () => {
    for (const bankId of ["one", "two", "three"]) {
      const results = await Promise.allSettled(
        [first, second, first, second].map(({ url }, index) =>
          clientsAs(url, `racer-${index}`).memory.retain({ bankId, content: `Entry ${index}` }),
        ),
      );
      expect(results.filter(({ status }) => status === "fulfilled")).toHaveLength(1);
    }
  });
});
