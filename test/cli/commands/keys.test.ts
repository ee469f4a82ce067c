import { rmSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { makeFolder, startTestService } from "../../support/service.js";
import { runCli } from "../run-cli.js";

test("a generated key opens a server, which then makes, lists and revokes others", async () => {
  const cwd = makeFolder();
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const { stdout } = await runCli(["keys", "generate", "root", "-p", "admin"], { cwd });
  const service = await startTestService({
    config: {
      ...parse(stdout.slice(stdout.indexOf("auth:"))),
      access_control: { enabled: true },
      access_grants: [{ principal: "root", bank_id: "*", permissions: ["*"] }],
    },
  });
  onTestFinished(() => service.close());
  const env = { ASTROCYTE_URL: service.url, ASTROCYTE_TOKEN: /astk_\w+/.exec(stdout)?.[0] };
  const keys = (...args: string[]) => runCli(["keys", ...args], { cwd, env });

  const created = await keys("create", "ana", "-p", "admin", "--expires", "2999-01-01");
  expect(created).toMatchObject({ code: 0, stdout: expect.stringMatching(/^astk_\w+\n$/) });
  const [, id = ""] = created.stdout.split("_");
  expect((await keys("revoke", id)).stdout).toBe(`Revoked key ${id} of ana.\n`);
  expect((await keys("list")).stdout).toMatch(
    new RegExp(`${id} +ana +any +admin .+ 2999-01-01T23:59:59Z +2`),
  );
});
