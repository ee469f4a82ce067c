import { expect } from "vitest";

type Labels = Record<string, string>;

const SAMPLE = /^(\w+)(?:\{(.*)\})? (\S+)$/gm;
const LABEL = /(\w+)="((?:[^"\\]|\\.)*)"/g;

function parseLabels(text = ""): Labels {
  return Object.fromEntries([...text.matchAll(LABEL)].map(([, name, value]) => [name, value]));
}

/** Scrapes a service as Prometheus would. */
export async function scrape(url: string, headers: Labels = {}) {
  const response = await fetch(`${url}/metrics`, { headers });
  expect(response.status).toBe(200);
  const text = await response.text();
  const samples = [...text.matchAll(SAMPLE)].map(([, name = "", labels, value]) => ({
    name,
    labels: parseLabels(labels),
    value: Number(value),
  }));
  return {
    text,
    samples,
    bankIds: [...new Set(samples.flatMap(({ labels }) => labels.bank_id ?? []))].sort(),
    /** The sum of the series that have these labels. Undefined if there are none. */
    sum(name: string, wanted: Labels = {}) {
      const found = samples
        .filter((sample) => sample.name === name)
        .filter(({ labels }) => Object.entries(wanted).every(([key, is]) => labels[key] === is));
      return found.length === 0 ? undefined : found.reduce((sum, { value }) => sum + value, 0);
    },
  };
}

/** Reads one figure afresh at each call, for `eventually`. */
export function figure(url: string, name: string, labels: Labels = {}) {
  return async () => (await scrape(url)).sum(name, labels);
}
