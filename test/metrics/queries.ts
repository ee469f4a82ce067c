import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { z } from "zod";

const dashboardSchema = z.object({
  panels: z.array(
    z.object({
      type: z.string(),
      title: z.string(),
      targets: z.array(z.object({ expr: z.string(), legendFormat: z.string() })).default([]),
    }),
  ),
  templating: z.object({ list: z.array(z.object({ type: z.string(), query: z.string() })) }),
});

const rulesSchema = z.object({
  groups: z.array(z.object({ rules: z.array(z.object({ alert: z.string(), expr: z.string() })) })),
});

const dashboard = dashboardSchema.parse(
  JSON.parse(readFileSync("deploy/grafana/astrocyte.json", "utf8")),
);

export const rules = rulesSchema
  .parse(parse(readFileSync("deploy/prometheus/alerts.yaml", "utf8")))
  .groups.flatMap((group) => group.rules);

export const targets = dashboard.panels.flatMap((panel) => panel.targets);

/** The dashboard's PromQL, with a variable's `label_values` as the query that it stands for. */
export const dashboardQueries = [
  ...targets.map(({ expr }) => expr.replaceAll("$__rate_interval", "5m")),
  ...dashboard.templating.list
    .filter(({ type }) => type === "query")
    .map(({ query }) => query.replace(/^label_values\((.*), (\w+)\)$/, "max by ($2) ($1)")),
];

/** Prometheus adds these to every series. */
const TARGET_LABELS = ["job", "instance"];

function ownLabels(names: string[]) {
  return names.filter((name) => !TARGET_LABELS.includes(name));
}

/** The labels that a query groups by, or that a legend shows. */
export function labelsNamedIn(text: string) {
  const lists = [...text.matchAll(/(?:by \(|\{\{)([\w, ]+)/g)];
  return ownLabels(lists.flatMap(([, list = ""]) => list.split(", ")));
}

/** Each metric that a query selects, with the labels that it matches on and the values that it needs. */
export function selectorsOf(query: string) {
  return [...query.matchAll(/\b(astrocyte_\w+)(?:\{([^}]*)\})?/g)].map(([, name, body = ""]) => ({
    name,
    labels: ownLabels([...body.matchAll(/(\w+)[=!]/g)].map(([, label = ""]) => label)),
    equalities: [...body.matchAll(/(\w+)="([^"]*)"/g)].map(([, label = "", is]) => ({ label, is })),
  }));
}
