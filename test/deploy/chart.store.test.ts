import { describe, expect, it, onTestFinished } from "vitest";
import { runCli } from "../cli/run-cli.js";
import { makeAuthority, makeClientCertificate } from "../support/certificates.js";
import { scratchFolder } from "../support/scratch.js";
import { spawnServer } from "../support/server-process.js";
import { lacksProgram } from "../support/servers/programs.js";
import { expectRefusal, expectToRemember, send } from "./caller.js";
import { isHook, podOf, type Resource, render, SERVICE_HOST } from "./chart.js";
import { identityIn, issueCertificates, preparePod, type Secrets } from "./cluster.js";
import { startSidecar } from "./sidecar.js";
import { lacksStores, useTestStores } from "./stores.js";

/** Runs the job with only what exists before an install: the hooks, and the user's Secrets. */
async function migrate(resources: readonly Resource[], secrets: Secrets): Promise<void> {
  const pod = podOf(resources, "Job");
  const env = preparePod(pod, resources.filter(isHook), secrets);

  const result = await runCli(pod.spec.containers[0].args, { cwd: scratchFolder(), env });

  expect(result).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Applied [1-9]/) });
}

/** Starts the Deployment's server, and probes it as the kubelet would: with no certificate. */
async function serve(resources: readonly Resource[], secrets: Secrets, addresses: object = {}) {
  const pod = podOf(resources, "Deployment");
  const env = { ...preparePod(pod, resources, secrets), ...addresses };
  const server = await spawnServer({ env });
  onTestFinished(server.stop);
  const { startupProbe, livenessProbe, readinessProbe } = pod.spec.containers[0];
  for (const probe of [startupProbe, livenessProbe, readinessProbe]) {
    const url = `${probe?.httpGet.scheme.toLowerCase()}://${new URL(server.url).host}`;
    const reply = await send(`${url}${probe?.httpGet.path}`, { rejectUnauthorized: false });
    expect(reply.status).toBe(200);
  }
  return server.url;
}

function clientOf(secrets: Secrets, name: string) {
  return { ...identityIn(secrets, `memory-astrocyte-client-${name}`), servername: SERVICE_HOST };
}

describe.skipIf(lacksProgram("helm") || lacksStores)("a server from the chart", () => {
  it("serves mTLS on the embedded store by default, to those with a grant", async () => {
    const grant = { bank_id: "*", principal: "spiffe://astrocyte.local/api", permissions: ["*"] };
    const resources = await render({
      tls: { certManager: { clients: ["api", "other"] } },
      config: { access_grants: [grant] },
    });
    const secrets = await issueCertificates(resources);
    const api = clientOf(secrets, "api");

    const url = await serve(resources, secrets);

    await expectToRemember([url], api);
    await expectRefusal(url, clientOf(secrets, "other"), "permission_denied");
    await expectRefusal(url, { ca: api.ca, servername: SERVICE_HOST }, "unauthenticated");
  });

  it("migrates, then serves mTLS on PostgreSQL, Qdrant and Neo4j", async () => {
    const stores = await useTestStores();
    const own = { "astrocyte-stores": { ...stores.secrets, DATABASE_URL: stores.databaseUrl } };
    const resources = await render({}, "production.yaml");
    await migrate(resources, own);
    const secrets = { ...own, ...(await issueCertificates(resources)) };
    const api = clientOf(secrets, "api");
    const foreignAuthority = await makeAuthority("Another CA");
    const impostor = await makeClientCertificate(foreignAuthority, "spiffe://astrocyte.local/api");

    const url = await serve(resources, secrets, stores.addresses);

    await expectToRemember([url], api);
    await expectRefusal(url, { ...api, ...impostor }, "unauthenticated");
  });

  it("takes the caller's name from Istio's sidecar, and from nobody else", async () => {
    const secrets = { "astrocyte-database": { url: (await useTestStores()).databaseUrl } };
    const resources = await render({}, "istio.yaml");
    await migrate(resources, secrets);
    const mesh = await makeAuthority("Mesh");
    const granted = "spiffe://cluster.local/ns/shop/sa/api";
    const api = { ca: mesh.cert, ...(await makeClientCertificate(mesh, granted)) };
    const other = { ca: mesh.cert, ...(await makeClientCertificate(mesh, `${granted}-two`)) };
    const headers = { "x-forwarded-client-cert": `URI=${granted}` };

    const url = await serve(resources, secrets);
    const sidecar = await startSidecar(url, mesh);

    await expectToRemember([sidecar], api);
    await expectRefusal(sidecar, { ...other, headers }, "permission_denied");
    await expectRefusal(url, { headers }, "unauthenticated");
  });
});
