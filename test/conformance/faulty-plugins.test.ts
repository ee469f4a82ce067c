import { create } from "@bufbuild/protobuf";
import { describe, expect, it, onTestFinished } from "vitest";
import { VectorEntrySchema } from "../../gen/astrocyte/plugin/v1/vector_store_pb.js";
import { openSubject } from "../../src/app/conformance/open-subject.js";
import { type RunOptions, runConformance } from "../../src/app/conformance/run-conformance.js";
import { startPluginServer } from "../support/plugin-server.js";
import { samplePlugin, TRANSPORT_SECRET } from "./sample-plugin.js";
import type { VectorRows } from "./sample-vector-store.js";

/** By kind: a fault, the start of the name of a check that it fails, and words of the failure. */
const FAULTS: Record<string, [fault: string, check: string, detail: string][]> = {
  handshake: [
    ["later version", "answers Describe", "speaks protocol version 2"],
    ["no name", "gives its name", "must give the plugin's name"],
    ["no window", "gives its name", "no context_window"],
    ["echoes the version", "claims no version", "expected 1, got 9999"],
    ["overstates its size", "takes a request as large", "must take 262144 bytes"],
    ["not serving", "reports that it is serving", "not serving"],
  ],
  embedder: [
    ["random model id", "describes one model", "must give the same model"],
    ["drops wordless text", "gives a sound vector", "5 results for 6 texts"],
    ["constant vector", "puts a query nearest", "expected 0, got -1"],
    ["sorts its batch", "gives a text the same vector", "expected a cosine of about 1"],
    ["refuses long text", "takes a text that is longer", "INVALID_ARGUMENT"],
    ["counts special tokens", "counts tokens", "expected 0, got 2"],
    ["truncates counts", "counts tokens", "got 64"],
    ["shows special tokens", "embeds a query token by token", "[cls]"],
    ["wrong pooling", "embeds a query token by token", "pooled must be"],
  ],
  reranker: [
    ["divides by zero", "gives a finite score", "not finite"],
    ["sorts its scores", "scores highest", "expected 1, got 0"],
    ["probabilities", "gives log-odds", "must score below 0"],
    ["depends on the batch", "gives a text the same score", "as it does alone"],
    ["refuses long text", "takes a text that is longer", "INVALID_ARGUMENT"],
  ],
  llm: [
    ["no end", "streams text", "broke off"],
    ["shows reasoning", "streams text", "<think>"],
    ["no system role", "takes all three roles", "role"],
    ["ignores max_tokens", "stops at max_tokens", "must stop at 16 tokens"],
    ["never truncated", "stops at max_tokens", "must say truncated"],
    ["zero usage", "reports usage", "must count both sides"],
    ["refuses a schema", "takes a JSON Schema", "schema"],
    ["wrong code", "answers a prompt that overruns", "must be refused with OUT_OF_RANGE"],
    ["stays busy", "goes on after a reader leaves", "busy"],
    ["text after end", "ends its stream", "Nothing may follow end"],
  ],
  export_sink: [
    ["one bank a batch", "takes the events of several banks", "must accept banks"],
    ["refuses repeats", "takes an event again", "that it has had before"],
    ["needs a principal", "takes an event with no principal", "principal is null"],
    ["flat data only", "takes nested data", "any JSON"],
    ["overstates its batch", "takes a full batch", "too many"],
  ],
  access_policy: [
    ["fails on new banks", "decides on each permission", "NOT_FOUND"],
    ["fails on the service", "decides on the whole service", "NOT_FOUND"],
    ["knows only users", "decides for any form", "spiffe://"],
    ["allows anything", "denies a permission", "expected false, got true"],
    ["changes its mind", "decides alike", "must not change the decisions"],
  ],
  outbound_transport: [
    ["socks proxy", "gives settings", "proxy_url must be"],
    ["headers for no host", "gives settings", "header_hosts must name"],
    ["expired authority", "gives an authority", "has not expired"],
    ["refreshes at once", "asks to be refreshed", "got 0 ms"],
    ["few answers", "answers several callers", "RESOURCE_EXHAUSTED"],
  ],
};

async function check(
  routes: ReturnType<typeof samplePlugin>,
  options: Partial<RunOptions> = {},
  timeoutSeconds = 60,
) {
  const server = await startPluginServer(routes);
  const target = server.address;
  const plugin = await openSubject({
    target,
    tls: undefined,
    moduleConfig: undefined,
    timeoutSeconds,
  });
  onTestFinished(async () => {
    await plugin.close();
    await server.close();
  });
  return runConformance(plugin, { kinds: [], stop: new AbortController().signal, ...options });
}

function realRows(): VectorRows {
  const entry = create(VectorEntrySchema, { id: "a", vectors: [{ values: [1, 0] }] });
  return new Map([["real", { namespace: "ledger", bankId: "default", modelId: "real", entry }]]);
}

it("passes a sound plugin on every check, and leaves its data as it was", async () => {
  const rows = realRows();
  const { suites, conforms } = await check(samplePlugin(undefined, rows));
  const results = suites.flatMap(({ checks }) => checks);
  expect(results.filter(({ outcome }) => outcome !== "passed")).toEqual([]);
  expect(suites.map(({ kind }) => kind).sort()).toEqual(
    [...Object.keys(FAULTS), "vector_store"].sort(),
  );
  expect(conforms).toBe(true);
  expect(rows).toEqual(realRows());

  const unchallenged = suites
    .filter(({ kind }) => kind in FAULTS)
    .flatMap(({ kind, checks }) =>
      checks.filter(({ name }) => !FAULTS[kind]?.some(([, start]) => name.startsWith(start))),
    );
  expect(unchallenged).toEqual([]);
});

describe.each(Object.entries(FAULTS))("the %s suite", (kind, faults) => {
  it.each(faults)("fails a plugin with the fault: %s", async (fault, start, detail) => {
    const report = await check(samplePlugin(fault), { kinds: [kind] });
    const suite = report.suites.find((each) => each.kind === kind);
    expect(suite?.checks.find(({ name }) => name.startsWith(start))).toMatchObject({
      outcome: "failed",
      detail: expect.stringContaining(detail),
    });
    expect(report.conforms).toBe(false);
    expect(JSON.stringify(report)).not.toContain(TRANSPORT_SECRET);
  });
});

it("gives up on a kind that hangs, and goes on to the next", async () => {
  const { suites } = await check(
    samplePlugin("hangs"),
    { kinds: ["vector_store", "access_policy"] },
    2,
  );
  const [first, ...rest] = suites[1]?.checks ?? [];
  expect(first?.detail).toContain("did not answer PrepareVectors in time");
  expect(new Set(rest.map(({ outcome }) => outcome))).toEqual(new Set(["skipped"]));
  expect(suites[2]?.checks[0]?.outcome).toBe("passed");
});

it("cleans up when it is stopped in the middle of a check, and does not pass", async () => {
  const stopping = new AbortController();
  const rows: VectorRows = new Map();
  const set = rows.set.bind(rows);
  rows.set = (key, row) => {
    stopping.abort();
    return set(key, row);
  };
  const report = await check(samplePlugin(undefined, rows), {
    kinds: ["vector_store"],
    stop: stopping.signal,
  });
  expect(report).toMatchObject({ conforms: false, counts: { failed: 0 } });
  expect(report.suites[1]?.checks.at(-1)?.detail).toBe("the run was stopped");
  expect(rows.size).toBe(0);
});
