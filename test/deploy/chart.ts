import { join } from "node:path";
import { parseAllDocuments } from "yaml";
import { z } from "zod";
import { runProgram } from "../support/run-program.js";
import { findProgram } from "../support/servers/programs.js";

export const CHART = join(import.meta.dirname, "..", "..", "deploy", "helm", "astrocyte");

/** The name by which the cluster's other pods reach the release that `renderText` makes. */
export const SERVICE_HOST = "memory-astrocyte.agents.svc";

export const DATABASE = { database: { existingSecret: "database" } };

const strings = z.record(z.string(), z.string()).default({});

const resourceSchema = z.looseObject({
  kind: z.string(),
  metadata: z.looseObject({ name: z.string(), labels: strings, annotations: strings }),
  data: z.record(z.string(), z.string()).optional(),
  spec: z.record(z.string(), z.unknown()).optional(),
});

const named = z.looseObject({ name: z.string() });

const probe = z.looseObject({ httpGet: z.looseObject({ path: z.string(), scheme: z.string() }) });

const container = z.looseObject({
  args: z.array(z.string()),
  env: z.array(
    named.extend({
      value: z.string().optional(),
      valueFrom: z.object({ secretKeyRef: named.extend({ key: z.string() }) }).optional(),
    }),
  ),
  envFrom: z.array(z.object({ secretRef: named })).default([]),
  volumeMounts: z.array(named.extend({ mountPath: z.string() })),
  startupProbe: probe.optional(),
  livenessProbe: probe.optional(),
  readinessProbe: probe.optional(),
});

const podSchema = z.object({
  metadata: z.object({ labels: strings, annotations: strings }),
  spec: z.looseObject({
    containers: z.tuple([container]),
    volumes: z.array(
      named.extend({
        configMap: named.optional(),
        secret: z.looseObject({ secretName: z.string() }).optional(),
      }),
    ),
  }),
});

export type Resource = z.output<typeof resourceSchema>;
export type Pod = z.output<typeof podSchema>;

/** The flags for a file in examples/, or none for the chart's defaults. */
export function valueFlags(example?: string): string[] {
  const file = example === undefined ? [] : ["--values", join(CHART, "examples", example)];
  return ["--set", "image.repository=registry.example.org/astrocyte", ...file];
}

/** What `helm template` prints. It rejects with Helm's message if the chart refuses the values. */
export function renderText(values: object, example?: string): Promise<string> {
  const release = ["template", "memory", CHART, "--namespace", "agents"];
  const args = [...release, ...valueFlags(example), "--values", "-"];
  return runProgram(findProgram("helm"), args, { input: JSON.stringify(values) });
}

export async function render(values: object = {}, example?: string): Promise<Resource[]> {
  const documents = parseAllDocuments(await renderText(values, example));
  return documents.map((document) => resourceSchema.parse(document.toJS()));
}

/** The first of a kind. Throws if there is none. */
export function find(resources: readonly Resource[], kind: string): Resource {
  const found = resources.find((resource) => resource.kind === kind);
  if (found === undefined) {
    throw new Error(`The chart made no ${kind}.`);
  }
  return found;
}

export function podOf(resources: readonly Resource[], kind: "Deployment" | "Job"): Pod {
  return podSchema.parse(find(resources, kind).spec?.template);
}

export function isHook(resource: Resource): boolean {
  return "helm.sh/hook" in resource.metadata.annotations;
}
