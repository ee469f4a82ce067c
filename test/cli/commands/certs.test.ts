import { X509Certificate } from "node:crypto";
import { readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { makeFolder, startTestService } from "../../support/service.js";
import { type CliOutput, runCli } from "../run-cli.js";

const API = "spiffe://example.org/ns/shop/sa/api";
const cwd = makeFolder();
const read = (name: string) => readFileSync(join(cwd, "certs", name), "utf8");
let made: CliOutput;

beforeAll(async () => {
  made = await runCli(["certs", "--client", API, "--host", "memory.test"], { cwd });
});

afterAll(() => rmSync(cwd, { recursive: true, force: true }));

test("makes certificates with the names asked for, and private keys", () => {
  expect(made.code).toBe(0);
  expect(new X509Certificate(read("api.crt")).subjectAltName).toBe(`URI:${API}`);
  const server = new X509Certificate(read("server.crt"));
  expect([server.checkHost("memory.test"), server.checkIP("::1")]).toEqual(["memory.test", "::1"]);
  expect(statSync(join(cwd, "certs", "ca.key")).mode & 0o777).toBe(0o600);
});

test("adds clients to its CA, and replaces nothing unasked", async () => {
  const before = ["ca.crt", "server.crt", "api.crt"].map(read);
  const clash = await runCli(["certs", "--client", "api"], { cwd });
  expect(clash).toMatchObject({ code: 1, stderr: expect.stringContaining("--force") });
  expect((await runCli(["certs", "--client", "worker"], { cwd })).code).toBe(0);
  expect(["ca.crt", "server.crt", "api.crt"].map(read)).toEqual(before);
  const { publicKey } = new X509Certificate(read("ca.crt"));
  expect(new X509Certificate(read("worker.crt")).verify(publicKey)).toBe(true);
});

test("a certificate reaches the bank that it is granted and no other, and no certificate none", async () => {
  const printed = parse(made.stdout.split("\n\n")[1] ?? "");
  const access_grants = [{ bank_id: "north", principal: API, permissions: ["read", "write"] }];
  const service = await startTestService({ config: { ...printed, access_grants } });
  onTestFinished(() => service.close());
  const env = { ASTROCYTE_URL: service.url, ASTROCYTE_CA: "certs/ca.crt" };
  const identity = ["--cert", "certs/api.crt", "--key", "certs/api.key"];
  const recall = (bank: string, ...flags: string[]) =>
    runCli(["recall", "anything", "--bank", bank, ...flags], { cwd, env });

  const [north, south, forAnother, nobody] = await Promise.all([
    recall("north", ...identity),
    recall("south", ...identity),
    recall("north", ...identity, "--on-behalf-of", "user:zoë"),
    recall("north"),
  ]);
  const denied = { code: 1, stderr: expect.stringContaining("the caller may not do this") };
  expect(north.code).toBe(0);
  expect(south).toMatchObject(denied);
  expect(forAnother).toMatchObject(denied);
  expect(nobody).toMatchObject({ code: 1, stderr: expect.stringContaining("no credentials") });
});
