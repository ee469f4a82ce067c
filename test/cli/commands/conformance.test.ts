import { rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, it, onTestFinished } from "vitest";
import { samplePlugin } from "../../conformance/sample-plugin.js";
import {
  makeAuthority,
  makeClientCertificate,
  makeServerCertificate,
  writeTlsFiles,
} from "../../support/certificates.js";
import { type PluginServerOptions, startPluginServer } from "../../support/plugin-server.js";
import { makeFolder } from "../../support/service.js";
import { runCli } from "../run-cli.js";

const cwd = makeFolder();
afterAll(() => rmSync(cwd, { recursive: true }));

const conformance = (...args: string[]) => runCli(["conformance", ...args], { cwd });

async function serve(fault?: string, options?: PluginServerOptions) {
  const server = await startPluginServer(samplePlugin(fault), options);
  onTestFinished(() => server.close());
  return server.address;
}

it("fails a plugin that leaks across banks, and says what it expected", async () => {
  const address = await serve("leaks across banks");
  const { code, stdout } = await conformance(address, "--kind", "vector_store");
  expect(stdout).toMatch(
    /FAIL {2}keeps banks apart\n +A query must see only its own bank: .*own-1/,
  );
  expect(stdout).toContain(`sample 1.0.0 at ${address} does not conform`);
  expect(code).toBe(1);
});

it("fails a plugin that ignores a filter, on that filter alone, as JSON", async () => {
  const address = await serve("ignores tags", { path: join(cwd, "store.sock") });
  const { code, stdout } = await conformance(address, "--kind", "vector_store", "--json");
  const { conforms, suites } = JSON.parse(stdout);
  expect(suites[1].checks).toEqual(
    expect.arrayContaining([
      { name: "filters by tags", outcome: "failed", detail: expect.stringContaining("unexpected") },
      { name: "filters by factTypes", outcome: "passed", detail: "" },
    ]),
  );
  expect([conforms, code]).toEqual([false, 1]);
});

it("passes a sound plugin over mTLS, and fails the handshake without a certificate", async () => {
  const authority = await makeAuthority("CA");
  const tls = { ...(await makeServerCertificate(authority)), ca: authority.cert };
  const address = await serve(undefined, { tls });
  const files = writeTlsFiles(
    await makeClientCertificate(authority, "spiffe://test/host"),
    authority.cert,
  );
  const flags = ["--kind", "reranker", "--ca", files.client_ca_file, "--server-name", "localhost"];
  const [known, unknown] = await Promise.all([
    conformance(address, ...flags, "--cert", files.cert_file, "--key", files.key_file),
    conformance(address, ...flags),
  ]);
  expect(known).toMatchObject({ code: 0, stdout: expect.stringContaining("conforms: 10 passed") });
  expect(unknown).toMatchObject({ code: 1, stdout: expect.stringContaining("cannot be reached") });
});

it("checks a module with its options, and fails a kind that it lacks", async () => {
  const generated = pathToFileURL(resolve("dist/gen/astrocyte/plugin/v1/provider_plugin_pb.js"));
  const source = `import { ProviderPlugin } from "${generated}";
    export const create = ({ name }) => ({
      routes: (router) =>
        router.service(ProviderPlugin, { describe: () => ({ protocolVersion: 1, name }) }),
    });`;
  writeFileSync(join(cwd, "plugin.mjs"), source);
  const { code, stdout } = await conformance(
    "./plugin.mjs:create",
    "--option",
    "name=a\u001b[2Jb",
    "--kind",
    "llm",
  );
  expect(stdout).toContain("Describe must declare llm");
  expect(stdout).toContain("a\\u001b[2Jb at ./plugin.mjs:create does not conform");
  expect(code).toBe(1);
});

it("refuses an address that is a URL", async () => {
  expect(await conformance("http://127.0.0.1:9")).toMatchObject({
    code: 1,
    stderr: "error: Name the plugin as host:port, unix:PATH or a module such as ./plugin.js\n",
  });
});
