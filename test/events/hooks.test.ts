import { createHmac } from "node:crypto";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { eventually } from "../support/eventually.js";
import { failureOf } from "../support/failure.js";
import { bytesIn } from "../support/files.js";
import { clientsAs } from "../support/principals.js";
import { startTestService, type TestService } from "../support/service.js";
import { type Receiver, startReceiver } from "./receiver.js";
import { expectBoundedRetention } from "./retention-story.js";

const secret = "sixteen-characters-or-more";

describe("hooks", () => {
  let receiver: Receiver;
  let service: TestService;
  const admin = () => clientsAs(service.url, undefined).admin;
  const retain = (bankId: string, content: string) => service.client.retain({ bankId, content });
  const job = async (name: string) =>
    (await admin().listJobs({})).jobs.find((each) => each.name === `hook:on_retain:${name}`);

  beforeAll(async () => {
    receiver = await startReceiver();
    const named = (name: string, settings: object = {}) =>
      receiver.hook(`/${name}`, { name, banks: [`${name}*`], ...settings });
    const on_retain = [
      named("signed", { secret, method: "put", headers: { Authorization: "Bearer abc" } }),
      named("filled", {
        include_content: true,
        body_template: '{"text": "\\"{{content}}\\" in {{bank_id}}", "n": {{content_length}}}',
      }),
      named("late", { include_content: true, retry_delay_ms: 600_000 }),
      named("picky", { retry_delay_ms: 600_000 }),
      named("flaky", { retry_delay_ms: 0, timeout_ms: 2000 }),
      named("moved"),
      named("dead", { banks: [], timeout_ms: 60_000 }),
      { type: "log", level: "warning", banks: ["logged"], message: "{{event_type}}: {{bank_id}}" },
    ];
    receiver.answers.set("/dead", () => undefined);
    service = await startTestService({
      config: { hooks: { on_retain }, observability: { prometheus_enabled: true } },
    });
  });
  afterAll(async () => {
    await service.close();
    receiver.close();
  });

  it("signs the time and the body, which holds no text", async () => {
    const { memoryId } = await retain("signed", "Ada moved to Ghent");
    await eventually(() => receiver.at("/signed")).toHaveLength(1);
    const { method, headers, body } = receiver.at("/signed")[0] ?? expect.unreachable();
    const digest = createHmac("sha256", secret)
      .update(`${headers["x-astrocyte-timestamp"]}.${body}`)
      .digest("hex");
    expect(method).toBe("PUT");
    expect(headers).toMatchObject({
      authorization: "Bearer abc",
      "x-astrocyte-signature": `sha256=${digest}`,
    });
    expect(JSON.parse(body)).toMatchObject({
      event_id: headers["x-astrocyte-event-id"],
      type: "on_retain",
      sequence: 2,
      data: { memory_id: memoryId },
    });
    expect(body).not.toContain("Ghent");
  });

  it("escapes what it puts in a template", async () => {
    const content = 'x", "admin": true, "y": "\\\n{{bank_id}} $&';
    await retain("filled", content);
    await eventually(() => receiver.taken("/filled")).toEqual([
      { text: `"${content}" in filled`, n: content.length },
    ]);
  });

  it("has no text to send of a memory that was forgotten meanwhile", async () => {
    receiver.answers.set("/late", () => 503);
    const { memoryId } = await retain("late", "The password is xylophone");
    await retain("late", "Lunch is at noon");
    await eventually(() => job("late")).toMatchObject({ failingCount: 1 });
    await service.client.forget({ bankId: "late", memoryIds: [memoryId] });
    expect(bytesIn(service.dataDir).includes("xylophone")).toBe(false);
    receiver.answers.delete("/late");
    await admin().runJob({ name: "hook:on_retain:late" });
    await eventually(() => receiver.taken("/late").map(({ data }) => data.content)).toEqual([
      undefined,
      "Lunch is at noon",
    ]);
  });

  it("retries an event under its id before it sends the next", async () => {
    const statuses = [500, 429];
    receiver.answers.set("/flaky", () => statuses.shift() ?? 200);
    await retain("flaky", "Ada moved to Ghent");
    await retain("flaky", "Lunch is at noon");
    await eventually(() => receiver.taken("/flaky")).toHaveLength(2);
    expect(receiver.at("/flaky").map(({ body }) => JSON.parse(body).sequence)).toEqual([
      2, 2, 2, 3,
    ]);
    expect(new Set(receiver.at("/flaky").map(({ body }) => body)).size).toBe(2);
  });

  it("holds up only the bank of a refused event, shows it, and goes on when it is skipped", async () => {
    const { memoryId } = await retain("other", "Not for this hook");
    receiver.answers.set("/picky", ({ body }) =>
      body.includes('"picky-a","sequence":2') ? 422 : 200,
    );
    await retain("picky-a", "Ada moved to Ghent");
    await retain("picky-a", "Lunch is at noon");
    await retain("picky-b", "The depot is in Lyon");
    await eventually(() => job("picky")).toMatchObject({
      pendingCount: 2,
      failingCount: 1,
      lastError: "bank picky-a, event 2: the endpoint answered 422",
    });
    const metrics = await (await fetch(`${service.url}/metrics`)).text();
    expect(metrics).toContain('astrocyte_events_failing_banks{consumer="hook:on_retain:picky"} 1');

    const skip = { consumer: "hook:on_retain:picky", bankId: "picky-a" };
    expect(await failureOf(admin().skipEvents({ ...skip, throughSequence: 9n }))).toMatchObject({
      field: "through_sequence",
    });
    expect(await admin().skipEvents({ ...skip, throughSequence: 2n })).toMatchObject({
      skippedCount: 1,
    });
    await eventually(() => job("picky")).toMatchObject({ pendingCount: 0, failedCount: 1 });
    expect(receiver.taken("/picky")).toMatchObject([
      { bank_id: "picky-b" },
      { bank_id: "picky-a", sequence: 3 },
    ]);
    expect(JSON.stringify(receiver.at("/picky"))).not.toContain(memoryId);
  });

  it("follows no redirect", async () => {
    receiver.answers.set("/moved", () => 307);
    await retain("moved", "Ada moved to Ghent");
    await eventually(async () => (await job("moved"))?.lastError).toContain("not followed");
    expect(receiver.at("/elsewhere")).toEqual([]);
  });

  it("writes a line to the log", async () => {
    await retain("logged", "Ada moved to Ghent");
    await eventually(() =>
      service.logs.filter((line) => line.includes("on_retain: logged")),
    ).toHaveLength(1);
  });

  it("keeps an event for a consumer that is behind, up to a limit", () =>
    expectBoundedRetention(service));

  it("has done all that beside an endpoint that never answers", async () => {
    expect(receiver.at("/dead").length).toBeGreaterThan(0);
    expect((await job("dead"))?.pendingCount).toBeGreaterThan(0);
  });
});
