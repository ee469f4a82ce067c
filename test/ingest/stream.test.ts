import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { makeAuthority, makeServerCertificate } from "../support/certificates.js";
import { createClock } from "../support/clock.js";
import { eventually } from "../support/eventually.js";
import { createFault } from "../support/faults.js";
import { freePort } from "../support/servers/local-process.js";
import {
  lacksRedis,
  REDIS_PASSWORD,
  startRedis,
  type TestRedis,
} from "../support/servers/redis.js";
import { makeFolder, startTestService, type TestService } from "../support/service.js";
import { eventsOf, healthOf, NO_DEDUP, textsIn } from "./sources.js";

describe.skipIf(lacksRedis)("a Redis stream", () => {
  const clock = createClock();
  const ledger = createFault();
  let folder: string;
  let redis: TestRedis;
  let service: TestService;
  const add = (topic: string, ...fields: (string | Buffer)[]) =>
    redis.client.xadd(topic, "*", ...fields);
  const texts = (bankId: string) => textsIn(service.client, bankId);
  const health = (id: string) => healthOf(service.url, id);

  beforeAll(async () => {
    folder = makeFolder();
    const authority = await makeAuthority("Redis CA");
    const { cert, key } = await makeServerCertificate(authority);
    for (const [name, pem] of Object.entries({ ca: authority.cert, cert, key })) {
      writeFileSync(join(folder, name), pem);
    }
    const tlsPort = await freePort();
    redis = await startRedis([
      ...["--tls-port", `${tlsPort}`, "--tls-auth-clients", "no", "--save", ""],
      ...["--tls-cert-file", join(folder, "cert"), "--tls-key-file", join(folder, "key")],
    ]);
    await add("left", "text", "Taken by a consumer that died");
    await redis.client.xgroup("CREATE", "left", "astrocyte", "0");
    await redis.client.xreadgroup("GROUP", "astrocyte", "dead", "STREAMS", "left", ">");
    const on = (topic: string) => ({ type: "stream", url: redis.url, topic, target_bank: topic });
    const secure = { url: `rediss://127.0.0.1:${tlsPort}`, auth: { password: REDIS_PASSWORD } };
    const tls = { ca_file: join(folder, "ca") };
    service = await startTestService({
      now: clock.now,
      adaptProviders: (real) => ({ ...real, ledger: ledger.wrap(real.ledger, "write") }),
      config: {
        ...NO_DEDUP,
        banks: { tight: { homeostasis: { rate_limits: { retain_per_minute: 60 } } } },
        sources: {
          main: on("main"),
          tight: on("tight"),
          left: { ...on("left"), claim_idle_seconds: 1 },
          secure: { ...on("secure"), ...secure, tls },
          untrusted: { ...on("untrusted"), ...secure },
          locked: { ...on("locked"), ...secure, tls, auth: { password: "wrong-word" } },
        },
      },
    });
  });
  afterAll(async () => {
    await service.close();
    await redis.close();
    rmSync(folder, { recursive: true });
  });

  it("stores both forms of entry, and sets bad ones aside with the reason", async () => {
    await add("main", "payload", '{"content": "Whole"}');
    const id = await add("main", "payload", "private words");
    await add("main", "text", Buffer.from([0xc3, 0x28]));
    await add("main", "text", "x".repeat(600_000));
    await add("main", "text", "Flat", "metadata", '{"line": 2}');
    await eventually(() => texts("main")).toEqual(["Flat", "Whole"]);
    await eventually(() => redis.countPending("main")).toBe(0);
    const dead = (await redis.client.xrange("main:dead", "-", "+")).map(([, fields]) => fields);
    const reasons = dead.map((fields) => fields[5]);
    expect(reasons).toEqual(["MALFORMED_REQUEST", "MALFORMED_REQUEST", "LIMIT_EXCEEDED"]);
    expect(dead[0]).toEqual(expect.arrayContaining([id, "payload", "private words"]));
    expect(service.logs.join()).not.toContain("private");
    await eventually(() => health("main")).toMatchObject({ message: "Consumer group lag: 0" });
  });

  it("stores nothing twice, and nothing forgotten, when all is delivered again", async () => {
    const { memories } = await service.client.listMemories({ bankId: "main" });
    const memoryIds = memories.filter(({ text }) => text === "Flat").map((each) => each.memoryId);
    await service.client.forget({ bankId: "main", memoryIds });
    await redis.client.xgroup("SETID", "main", "astrocyte", "0");
    await add("main", "text", "Last");
    await eventually(() => texts("main")).toEqual(["Last", "Whole"]);
  });

  it("leaves an entry pending while the ledger is down", async () => {
    await eventually(() => redis.countPending("main")).toBe(0);
    await redis.client.del("main:dead");
    ledger.fail();
    await add("main", "text", "Patient");
    await eventually(() => health("main")).toMatchObject({ healthy: false });
    expect(await redis.countPending("main")).toBe(1);
    ledger.heal();
    await eventually(() => texts("main")).toContain("Patient");
    expect(await redis.client.exists("main:dead")).toBe(0);
  });

  it("waits out the bank's rate limit", async () => {
    await Promise.all(Array.from({ length: 62 }, (_, index) => add("tight", "text", `${index}`)));
    await eventually(() => eventsOf(service, "tight", "rate_limit_exceeded")).not.toEqual([]);
    clock.advance(60_000);
    await eventually(() => texts("tight")).toHaveLength(62);
    expect(await redis.client.exists("tight:dead")).toBe(0);
  });

  it("reclaims what another consumer left pending", async () => {
    await eventually(() => texts("left")).toEqual(["Taken by a consumer that died"]);
    await eventually(() => redis.countPending("left")).toBe(0);
  });

  it("uses TLS and a password, and logs why either fails but no password", async () => {
    await add("secure", "text", "Over TLS");
    await eventually(() => texts("secure")).toEqual(["Over TLS"]);
    const causeFor = (id: string) => eventsOf(service, id, "transport_error")[0]?.cause;
    await eventually(() => causeFor("untrusted")).toMatch(/certificate/);
    await eventually(() => causeFor("locked")).toMatch(/WRONGPASS/);
    const listing = await (await fetch(`${service.url}/v1/admin/sources`)).text();
    expect(listing).toContain("WRONGPASS");
    expect(listing + service.logs.join()).not.toMatch(/wrong-word|se(@|%40)same/);
  });

  it("reconnects, and makes its group again, after Redis has lost everything", async () => {
    await redis.whileDown(() => eventually(() => health("main")).toMatchObject({ healthy: false }));
    await add("main", "text", "Back");
    await eventually(() => texts("main")).toContain("Back");
  });
});
