import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { RejectedError } from "../../../src/spi/index-store.js";
import { sharedServer } from "../../support/servers/shared.js";
import { entry, errorOf, findIds, MODEL, openStore, signal, useSite } from "./fixture.js";
import { makeCertificates, startProxy } from "./loopback.js";

const server = sharedServer("qdrant");

async function expectRoundTrip(settings: object) {
  const store = openStore(settings);
  await store.prepare(MODEL, signal);
  await store.upsert("bank", MODEL, [entry("kept", [0]), entry("gone", [0])], signal);
  await store.remove("bank", ["gone"], signal);
  expect(await findIds(store, "bank")).toEqual(["kept"]);
}

async function startTlsProxy(requestCert: boolean) {
  const certificates = makeCertificates();
  const { url } = await startProxy(server?.url, {
    ca: readFileSync(certificates.ca_file),
    cert: readFileSync(certificates.server.cert_file),
    key: readFileSync(certificates.server.key_file),
    requestCert,
  });
  return { ...certificates, settings: { ...useSite(server).settings, url } };
}

describe.skipIf(server === undefined)("reaching Qdrant", () => {
  it.each(["", "/"])("keeps the path of a URL that ends in /vec%s", async (ending) => {
    const proxy = await startProxy(server?.url);
    await expectRoundTrip({ ...useSite(server).settings, url: proxy.url + ending });
    const lines = proxy.requests.map(({ line }) => line);
    expect(lines).toContain("GET /vec/collections");
    expect(lines.filter((line) => !line.includes(" /vec/collections"))).toEqual([]);
  });

  it.skipIf(!server?.api_key).each([undefined, "wrong-key"])(
    "fails with the key %s",
    async (key) => {
      const error = await errorOf(openStore({ ...server, api_key: key }).prepare(MODEL, signal));
      expect(error.message).toMatch(/answered 40[13]: check .*api_key/);
      expect(error).not.toBeInstanceOf(RejectedError);
    },
  );

  it("trusts a private authority only when given it", async () => {
    const { settings, ca_file } = await startTlsProxy(false);
    await expect(openStore(settings).prepare(MODEL, signal)).rejects.toThrow(/CERT|SIGNATURE/);
    await expectRoundTrip({ ...settings, tls: { ca_file } });
  });

  it("presents a client certificate", async () => {
    const { settings, ca_file, client } = await startTlsProxy(true);
    const anonymous = openStore({ ...settings, tls: { ca_file } });
    await expect(anonymous.prepare(MODEL, signal)).rejects.toThrow("gave no usable answer");
    await expectRoundTrip({ ...settings, tls: { ca_file, ...client } });
  });
});
