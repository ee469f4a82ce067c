import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { clientsAs, TEST_AUTH, tokenFor } from "../../support/principals.js";
import { startTestService, type TestService } from "../../support/service.js";
import { runCli } from "../run-cli.js";

let service: TestService;

beforeAll(async () => {
  const auth = { ...TEST_AUTH, api_keys: { enabled: true } };
  service = await startTestService({ config: { auth, profile: "personal" } });
});
afterAll(() => service.close());

const run = (...args: string[]) =>
  runCli([...args, "--url", service.url], { cwd: service.dataDir });

describe("commands against a guarded server", () => {
  it("get in with a token or a key, and say what policy did to a memory", async () => {
    const retain = ["retain", "Write to ana@example.org", "--metadata", "password=x"];
    expect(await run(...retain)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("--token"),
    });

    const retained = await run(...retain, "--token", await tokenFor("ana"));
    expect(retained.code).toBe(0);
    expect(retained.stderr).toMatch(/personal data applied to: email\n.*metadata keys: password\n/);

    const { secret } = await clientsAs(service.url, "ana").admin.createApiKey({ principal: "ben" });
    expect((await run("recall", "write", "--api-key", secret)).stdout).toContain(
      "[EMAIL_REDACTED]",
    );
  });
});
