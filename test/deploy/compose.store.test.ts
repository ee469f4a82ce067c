import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { runCli } from "../cli/run-cli.js";
import { scratchFolder } from "../support/scratch.js";
import { spawnServer } from "../support/server-process.js";
import { lacksProgram } from "../support/servers/programs.js";
import { expectRefusal, expectToRemember } from "./caller.js";
import { type ComposeService, type Project, setUpProject } from "./compose.js";
import { lacksStores, useTestStores } from "./stores.js";

/** Runs the command of the service `certs`, and gives the folder that it wrote to. */
async function makeCertificates({ entrypoint, command, volumes }: ComposeService): Promise<string> {
  const [{ source = "", target = "" } = {}] = volumes;
  const [, ...args] = [...(entrypoint ?? []), ...(command ?? [])];
  const relocated = args.map((word) => (word === target ? source : word));
  expect(await runCli(relocated, { cwd: scratchFolder() })).toMatchObject({ code: 0 });
  return source;
}

/** Starts a replica, with each path in its container changed to the file that is mounted there. */
async function startReplica(project: Project, service: ComposeService, variables: object) {
  const { environment, configs, secrets } = service;
  const mounted = configs.find(({ target }) => target === environment.ASTROCYTE_CONFIG_PATH);
  let text = readFileSync(project.configs[mounted?.source ?? ""]?.file ?? "", "utf8");
  for (const { source, target } of secrets) {
    text = text.replaceAll(target, project.secrets[source]?.file ?? "");
  }
  const file = join(scratchFolder(), "astrocyte.yaml");
  writeFileSync(file, text);
  const env = { ...environment, ...variables, ASTROCYTE_CONFIG_PATH: file };
  const server = await spawnServer({ env });
  onTestFinished(server.stop);
  return server.url;
}

describe.skipIf(lacksProgram("docker-compose") || lacksStores)("the replicas of Compose", () => {
  it("share memories over mTLS, and refuse a caller with no certificate", async () => {
    const project = await setUpProject();
    const { databaseUrl, secrets, addresses } = await useTestStores();
    const variables = { ...secrets, ...addresses, ASTROCYTE_DATABASE_URL: databaseUrl };
    const certs = await makeCertificates(project.services.certs);
    const read = (name: string): string => readFileSync(join(certs, name), "utf8");
    const anonymous = { ca: read("ca.crt"), servername: "astrocyte" };
    const api = { ...anonymous, cert: read("api.crt"), key: read("api.key") };

    const urls = await Promise.all([
      startReplica(project, project.services["astrocyte-1"], variables),
      startReplica(project, project.services["astrocyte-2"], variables),
    ]);

    await expectToRemember(urls, api);
    await expectRefusal(urls[0], anonymous, "unauthenticated");
  });
});
