import { setImmediate } from "node:timers/promises";
import { inspect } from "node:util";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { applyOperations, toCollection } from "../../../src/providers/qdrant/collection.js";
import { createConnection } from "../../../src/providers/qdrant/connection.js";
import { RejectedError } from "../../../src/spi/index-store.js";
import { eventually } from "../../support/eventually.js";
import { outbound } from "../../support/outbound.js";
import { errorOf, MODEL, openStore, parseOptions, signal } from "./fixture.js";
import { listen } from "./loopback.js";

const api_key = "key-that-must-not-leak";

function answerWith(status: number, body: unknown, headers = {}) {
  return listen((_, response) => response.writeHead(status, headers).end(JSON.stringify(body)));
}

describe("Qdrant failures", () => {
  it.each([
    [400, true],
    [413, true],
    [422, true],
    [401, false],
    [403, false],
    [404, false],
    [408, false],
    [429, false],
    [500, false],
    [503, false],
  ])("reports %i without the reply's text (rejected: %s)", async (status, isRejected) => {
    const body = { status: { error: `Bad header api-key: ${api_key}` } };
    const url = await answerWith(status, body, { "retry-after": "1" });
    const error = await errorOf(openStore({ url, api_key }).prepare(MODEL, signal));
    expect(error.message).toContain(`answered ${status}`);
    expect(error instanceof RejectedError).toBe(isRejected);
    expect(inspect(error, { depth: null })).not.toContain(api_key);
  });

  it("does not blame the data for a full quota", async () => {
    const url = await answerWith(400, {
      status: { error: "Max points count limit of 9 reached!" },
    });
    const error = await errorOf(openStore({ url }).prepare(MODEL, signal));
    expect(error.message).toContain("Max points count limit");
    expect(error).not.toBeInstanceOf(RejectedError);
  });

  it("does not take a write for done when the server stopped waiting for it", async () => {
    const url = await answerWith(200, { result: [{ status: "wait_timeout" }] });
    const connection = createConnection(parseOptions({ url }), outbound);
    onTestFinished(() => connection.close());
    const collection = toCollection(connection, "slow", {
      params: {},
      hnsw_config: { m: 0, ef_construct: 100, full_scan_threshold: 10_000 },
      optimizer_config: { default_segment_number: 0, flush_interval_sec: 5 },
    });
    await expect(applyOperations(collection, [], signal)).rejects.toThrow("has not finished");
  });

  it("does not follow a redirect with the key", async () => {
    const elsewhere = vi.fn();
    const url = await answerWith(307, {}, { location: await listen(elsewhere) });
    await expect(openStore({ url, api_key }).prepare(MODEL, signal)).rejects.toThrow("redirects");
    expect(elsewhere).not.toHaveBeenCalled();
  });

  it("says so when something else answers", async () => {
    const url = await answerWith(200, "Welcome");
    await expect(openStore({ url }).prepare(MODEL, signal)).rejects.toThrow("not Qdrant's");
  });

  it("hangs up on a silent server when the signal aborts", async () => {
    const controller = new AbortController();
    const hangUp = vi.fn();
    const url = await listen((_, response) => {
      response.on("close", hangUp);
      controller.abort(new Error("Too late"));
    });
    await expect(openStore({ url }).prepare(MODEL, controller.signal)).rejects.toThrow("Too late");
    await eventually(() => hangUp.mock.calls.length).toBe(1);
  });

  it("sends nothing until it is used, and then to the URL's own port", async () => {
    const fetch = vi.spyOn(globalThis, "fetch").mockRejectedValue(new TypeError("Not sent"));
    onTestFinished(() => fetch.mockRestore());
    const store = openStore({ url: "https://qdrant.invalid/vec" });
    await setImmediate();
    expect(fetch).not.toHaveBeenCalled();
    await errorOf(store.remove("bank", ["id"], signal));
    expect(fetch.mock.calls.map(([url]) => url)).toEqual([
      "https://qdrant.invalid/vec/collections",
    ]);
  });
});
