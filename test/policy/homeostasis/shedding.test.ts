import { ConnectError } from "@connectrpc/connect";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { bankOn } from "../../support/bank.js";
import { eventually } from "../../support/eventually.js";
import { createFault } from "../../support/faults.js";
import { startTestService, type TestService } from "../../support/service.js";

const model = { queries: createFault(), documents: createFault() };
const limits = { max_concurrent_searches: 1, max_concurrent_retains: 1, max_queue_ms: 0 };
let service: TestService;

beforeAll(async () => {
  service = await startTestService({
    config: { deployment: { port: 0, ...limits }, recall_arm_timeout_seconds: 60 },
    adaptProviders: (providers) => ({
      ...providers,
      embedder: model.queries.wrap(
        model.documents.wrap(providers.embedder, "embedSketched"),
        "embedTokens",
      ),
    }),
  });
});
afterAll(() => service.close());

/** Holds one call in the model, and sends more until one is refused. */
async function overload<Reply>(
  fault: typeof model.queries,
  send: (number: number) => Promise<Reply>,
) {
  const { reached, release } = fault.holdNext();
  const calls: Promise<Reply | undefined>[] = [send(0)];
  await reached;
  const refusals: ConnectError[] = [];
  await eventually(() => {
    const refuse = (error: unknown) => void refusals.push(ConnectError.from(error));
    calls.push(send(calls.length).catch(refuse));
    return refusals.length;
  }).toBeGreaterThan(0);
  async function recover() {
    release();
    return (await Promise.all(calls)).filter((reply) => reply !== undefined);
  }
  return { refusal: refusals[0], recover };
}

describe("under more load than it can serve", () => {
  it("refuses searches with a delay, takes retains and probes meanwhile, and recovers", async () => {
    const bank = bankOn(service);
    await bank.retain("Ada lives in Ghent");
    const { refusal, recover } = await overload(model.queries, () => bank.texts("Where is Ada?"));

    expect(refusal?.message).toBe("[unavailable] the server has too many searches waiting");
    expect(Number(refusal?.metadata.get("grpc-retry-pushback-ms"))).toBeGreaterThanOrEqual(1000);
    expect((await fetch(`${service.url}/health`)).status).toBe(200);
    expect(await bankOn(service).retain("Bram has a boat")).toMatchObject({ stored: true });

    const served = await recover();
    expect(served.length).toBeGreaterThanOrEqual(2);
    expect(new Set(served.flat())).toEqual(new Set(["Ada lives in Ghent"]));
    expect(await bank.texts("Where does Ada live?")).toEqual(["Ada lives in Ghent"]);
  });

  it("stores nothing of a refused retain, and all of those that waited", async () => {
    const bank = bankOn(service);
    const { refusal, recover } = await overload(model.documents, (number) =>
      bank.retain(`Crate ${number} has arrived`),
    );

    expect(refusal?.message).toBe("[unavailable] the server has too many retains waiting");
    expect(await bank.texts("crate")).toEqual([]);

    const acknowledged = (await recover()).map(({ memoryId }) => memoryId);
    const stored = (await bank.list()).map(({ memoryId }) => memoryId);
    expect(stored.sort()).toEqual(acknowledged.sort());
  });
});
