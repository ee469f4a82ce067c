import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import manifest from "../../package.json" with { type: "json" };
import { runProgram } from "../support/run-program.js";
import { findProgram, lacksProgram } from "../support/servers/programs.js";
import { CHART, DATABASE, find, isHook, podOf, render, valueFlags } from "./chart.js";

const NO_TLS = { tls: { enabled: false } };
const ISTIO = { ...NO_TLS, istio: { enabled: true } };

async function renderConfig(values: object): Promise<unknown> {
  return parse(find(await render(values), "ConfigMap").data?.["astrocyte.yaml"] ?? "");
}

describe.skipIf(lacksProgram("helm"))("the Helm chart", () => {
  it.each([undefined, "production.yaml", "istio.yaml"])(
    "passes helm lint with %s",
    async (file) => {
      const args = ["lint", "--strict", CHART, ...valueFlags(file)];

      expect(await runProgram(findProgram("helm"), args)).toContain("0 chart(s) failed");
    },
  );

  it("deploys this version by default", () => {
    expect(parse(readFileSync(join(CHART, "Chart.yaml"), "utf8")).appVersion).toBe(
      manifest.version,
    );
  });

  it.each([
    [{ replicaCount: 2 }, "Only one process"],
    [{ autoscaling: { enabled: true } }, "Only one process"],
    [NO_TLS, "With no authentication"],
    [{ tls: { mutual: false } }, "With no authentication"],
    [{ ...NO_TLS, config: { auth: { admin_token: "x" } } }, "With no authentication"],
    [{ ...NO_TLS, allowUnauthenticated: true, service: { type: "NodePort" } }, "must be ClusterIP"],
    [{ allowUnauthenticated: true }, "allowUnauthenticated has no effect"],
    [{ istio: { enabled: true } }, "needs tls.enabled: false"],
    [{ ...ISTIO, serviceMonitor: { enabled: true } }, "cannot scrape"],
    [{ networkPolicy: { enabled: true } }, "would let every peer in"],
    [{ networkPolicy: { from: [{ podSelector: {} }] } }, "without networkPolicy.enabled"],
    [{ config: { database_url: "postgresql://db/memories" } }, "Use database.existingSecret"],
    [{ config: { deployment: { allow_unauthenticated: true } } }, "Use allowUnauthenticated"],
    [{ tls: { existingSecret: "own", certManager: { clients: ["api"] } } }, "has no effect"],
    [{ ...DATABASE, persistence: { existingClaim: "old" } }, "persistence has no effect"],
    [{ ...DATABASE, autoscaling: { enabled: true, minReplicas: 9 } }, "is above"],
    [{ service: { headless: true, port: 443 } }, "service.headless needs"],
    [{ podDisruptionBudget: { maxUnavailable: 0 } }, "maxUnavailable"],
    [{ replicas: 3 }, "replicas"],
    [{ tls: { mutual: "false" } }, "mutual"],
  ])("refuses %j", async (values, reason) => {
    await expect(render(values)).rejects.toThrow(reason);
  });

  it("keeps the embedded store on a volume that outlives the release, with one pod at a time", async () => {
    const resources = await render();

    expect(find(resources, "Deployment").spec).toMatchObject({
      replicas: 1,
      strategy: { type: "Recreate" },
    });
    expect(find(resources, "PersistentVolumeClaim").metadata.annotations).toEqual({
      "helm.sh/resource-policy": "keep",
    });
    expect(resources.map(({ kind }) => kind)).not.toContain("PodDisruptionBudget");
  });

  it.each(["Deployment", "Job"] as const)("confines the pod of the %s", async (kind) => {
    const { spec } = podOf(await render(DATABASE), kind);

    expect(spec).toMatchObject({
      automountServiceAccountToken: false,
      securityContext: { runAsNonRoot: true, seccompProfile: { type: "RuntimeDefault" } },
    });
    expect(spec.containers[0]).toMatchObject({
      resources: { limits: { memory: expect.any(String) } },
      securityContext: {
        readOnlyRootFilesystem: true,
        allowPrivilegeEscalation: false,
        capabilities: { drop: ["ALL"] },
      },
    });
  });

  it("leaves the number of replicas to the autoscaler, under a disruption budget", async () => {
    const resources = await render({}, "production.yaml");

    expect(find(resources, "Deployment").spec).not.toHaveProperty("replicas");
    expect(find(resources, "HorizontalPodAutoscaler").spec).toMatchObject({ minReplicas: 2 });
    expect(find(resources, "PodDisruptionBudget").spec).toMatchObject({ maxUnavailable: 1 });
  });

  it("makes the migration's configuration before its job, which is no part of the Service", async () => {
    const resources = await render(DATABASE);
    const weightOf = (kind: string): number =>
      Number(find(resources.filter(isHook), kind).metadata.annotations["helm.sh/hook-weight"]);
    const selector = find(resources, "Service").spec?.selector ?? {};

    expect(weightOf("ConfigMap")).toBeLessThan(weightOf("Job"));
    expect(podOf(resources, "Job").spec).not.toHaveProperty("serviceAccountName");
    expect(podOf(resources, "Deployment").metadata.labels).toMatchObject(selector);
    expect(podOf(resources, "Job").metadata.labels).not.toMatchObject(selector);
  });

  it("gives a pod time for its delay, its calls and its closing", async () => {
    const values = { shutdown: { delaySeconds: 7, graceSeconds: 60 } };
    const { spec } = podOf(await render(values), "Deployment");

    expect(spec.containers[0].lifecycle).toEqual({
      preStop: { exec: { command: ["sleep", "7"] } },
    });
    expect(spec.terminationGracePeriodSeconds).toBeGreaterThan(7 + 60 + 5);
    expect(await renderConfig(values)).toMatchObject({
      deployment: { shutdown_grace_seconds: 60 },
    });
  });

  it("replaces the pods when the configuration changes", async () => {
    const before = podOf(await render(), "Deployment");
    const after = podOf(await render({ config: { recall_min_relevance: 0.3 } }), "Deployment");

    expect(after.metadata.annotations).not.toEqual(before.metadata.annotations);
  });

  it("has Istio demand mTLS and read HTTP, without which the caller's name could be forged", async () => {
    const resources = await render({}, "istio.yaml");

    expect(find(resources, "PeerAuthentication").spec).toMatchObject({ mtls: { mode: "STRICT" } });
    expect(find(resources, "Service").spec).toMatchObject({ ports: [{ appProtocol: "http2" }] });
  });

  it.each([
    [{ ...NO_TLS, allowUnauthenticated: true }, { deployment: { allow_unauthenticated: true } }],
    [
      { ...NO_TLS, config: { auth: { api_keys: { enabled: true } } } },
      { access_control: { enabled: true, default_policy: "deny" } },
    ],
    [{ config: { access_control: { enabled: false } } }, { access_control: { enabled: false } }],
    [{ serviceMonitor: { enabled: true } }, { observability: { prometheus_enabled: true } }],
    [
      { ...DATABASE, migration: { enabled: false } },
      { database_config: { migrate_on_start: true } },
    ],
  ])("turns %j into the settings %j", async (values, settings) => {
    expect(await renderConfig(values)).toMatchObject(settings);
  });
});
