import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { stringify } from "yaml";
import { pythonEnvironment } from "../../scripts/python-environment.js";
import { runProgram } from "../support/run-program.js";
import { scratchFolder } from "../support/scratch.js";
import { find, type Resource, render } from "./chart.js";

/** The schemas are a large download, so only .ci/slow-tools asks for them. */
const isWanted = process.env.ASTROCYTE_TEST_REQUIRE_TOOLS === "1";

/** The packages with the schemas of other projects' resources, by API group. */
const MODELS = new Map([
  ["cert-manager.io", "@kubernetes-models/cert-manager@6.0.0"],
  ["security.istio.io", "@kubernetes-models/istio@3.0.1"],
  ["monitoring.coreos.com", "@kubernetes-models/prometheus-operator@6.0.0"],
]);

const peers = [{ namespaceSelector: { matchLabels: { team: "shop" } } }];

const OPTIONS = {
  image: { digest: `sha256:${"0".repeat(64)}` },
  imagePullSecrets: [{ name: "registry" }],
  env: [{ name: "NODE_OPTIONS", value: "--max-old-space-size=1024" }],
  extraVolumes: [{ name: "models", emptyDir: {} }],
  extraVolumeMounts: [{ name: "models", mountPath: "/models" }],
  tls: { clientCaSecret: "clients", certManager: { issuerRef: { name: "shared" } } },
  service: { headless: true, annotations: { team: "agents" } },
  serviceAccount: { existingName: "memory" },
  serviceMonitor: { enabled: true, labels: { release: "prometheus" } },
  networkPolicy: { enabled: true, from: peers, egress: [{ to: peers }] },
  podDisruptionBudget: { maxUnavailable: "25%" },
  nodeSelector: { pool: "memory" },
  tolerations: [{ operator: "Exists" }],
  priorityClassName: "high",
};

function modelOf(resource: Resource): string | undefined {
  return MODELS.get(String(resource.apiVersion).split("/")[0] ?? "");
}

async function renderAll(): Promise<Resource[]> {
  const releases = await Promise.all([
    render(),
    render({}, "production.yaml"),
    render(OPTIONS, "production.yaml"),
    render({ networkPolicy: OPTIONS.networkPolicy }, "istio.yaml"),
  ]);
  return releases.flat();
}

describe.skipIf(!isWanted)("the chart's objects", () => {
  it("fit the schemas of Kubernetes, with no unknown field", async () => {
    const bin = await pythonEnvironment("kubernetes", {
      packages: ["kubernetes-validate==1.37.0"],
    });
    const validate = (resources: readonly object[]): Promise<string> => {
      const file = join(scratchFolder(), "objects.yaml");
      writeFileSync(file, resources.map((resource) => stringify(resource)).join("---\n"));
      return runProgram(join(bin, "kubernetes-validate"), ["--strict", file]);
    };
    const builtIn = (await renderAll()).filter((resource) => modelOf(resource) === undefined);

    expect((await validate(builtIn)).match(/ passed for /g)).toHaveLength(builtIn.length);
    await expect(validate([{ ...builtIn[0], misspelt: true }])).rejects.toThrow("misspelt");
  });

  it("fit the schemas of cert-manager, Istio and the Prometheus Operator", async () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, "package.json"), "{}");
    await runProgram("npm", ["install", "--ignore-scripts", ...MODELS.values()], { cwd });
    const validate = (resource: Resource): Promise<string> => {
      const module = `${modelOf(resource)?.replace(/@[\d.]+$/, "")}/${resource.apiVersion}/${resource.kind}`;
      const input = `import { ${resource.kind} as Model } from "${module}";
        new Model(${JSON.stringify(resource)}).validate();`;
      return runProgram(process.execPath, ["--input-type=module"], { cwd, input });
    };
    const custom = (await renderAll()).filter((resource) => modelOf(resource) !== undefined);

    for (const resource of custom) {
      await validate(resource);
    }

    expect(new Set(custom.map(modelOf)).size).toBe(MODELS.size);
    const emptied = { ...find(custom, "Certificate"), spec: {} };
    await expect(validate(emptied)).rejects.toThrow("required property");
  });
});
