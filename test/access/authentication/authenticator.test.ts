import { X509Certificate } from "node:crypto";
import { Code } from "@connectrpc/connect";
import { describe, expect, test } from "vitest";
import { createAuthenticator } from "../../../src/access/authentication/authenticator.js";
import {
  type CertificateNames,
  namesOf,
} from "../../../src/access/authentication/certificate-names.js";
import type { Evidence } from "../../../src/access/authentication/evidence.js";
import { issueCertificate } from "../../../src/cli/certs/issue.js";
import { parseConfig } from "../../../src/config/schema.js";
import { ANONYMOUS, type Caller } from "../../../src/spi/caller.js";

const API = "spiffe://example.org/ns/shop/sa/api";
const PROXY = "spiffe://example.org/proxy";
const ADMIN = "spiffe://example.org/admin";
const TLS = { cert_file: "a", key_file: "b", client_ca_file: "c" };
const REFUSED = { code: Code.Unauthenticated };

interface Attempt extends Partial<Omit<Evidence, "headers">> {
  readonly auth?: object;
  readonly headers?: Record<string, string>;
  /** Whom the call's token stands for. */
  readonly bearer?: Caller;
}

function authenticate({ auth, headers, bearer, certificate, address = "192.0.2.1" }: Attempt) {
  const tokens = { authenticate: async () => bearer };
  return createAuthenticator(parseConfig({ tls: TLS, auth }), tokens).authenticate(
    { headers: new Headers(headers), certificate, address },
    new AbortController().signal,
  );
}

function trusted(names: Partial<CertificateNames>): Evidence["certificate"] {
  return { isTrusted: true, names: { uris: [], dnsNames: [], commonNames: [], ...names } };
}

describe("certificates", () => {
  test.each([
    [{ uris: ["https://example.org", API], dnsNames: ["api.shop"] }, API],
    [{ dnsNames: ["api.shop", "other"], commonNames: ["api"] }, "dns:api.shop"],
    [{ commonNames: [ADMIN] }, `cn:${ADMIN}`],
  ])("with no rules, %j is %s", async (names, principal) => {
    expect(await authenticate({ certificate: trusted(names) })).toEqual({ principal });
  });

  test.each([{}, { uris: [API, ADMIN] }, { dnsNames: ["*.shop"] }])(
    "%j is nobody",
    async (names) => {
      await expect(authenticate({ certificate: trusted(names) })).rejects.toMatchObject(REFUSED);
    },
  );

  test("the first rule to match a whole name decides, and no match is a refusal", async () => {
    const principal_rules = [
      { source: "spiffe", pattern: ".*/ns/(\\w+)/sa/(\\w+)", principal: "service:$1/$2" },
      { source: "dns", pattern: "a|b" },
    ];
    const as = (names: Partial<CertificateNames>) =>
      authenticate({ auth: { mtls: { principal_rules } }, certificate: trusted(names) });
    expect(await as({ uris: [API], dnsNames: ["a"] })).toEqual({ principal: "service:shop/api" });
    expect(await as({ uris: [ADMIN], dnsNames: ["ab", "b"] })).toEqual({ principal: "b" });
    await expect(as({ uris: [ADMIN], dnsNames: ["ab"] })).rejects.toMatchObject(REFUSED);
  });

  test("a name that spells out another does not become it", async () => {
    const value = `a.example, URI:${ADMIN}`;
    const commonName = `x\nCN=admin`;
    const names = [
      { type: "dns", value },
      { type: "url", value: API },
    ] as const;
    const { cert } = await issueCertificate({
      role: "client",
      commonName,
      names,
      expiresAt: Date.now(),
    });
    expect(namesOf(new X509Certificate(cert))).toEqual({
      uris: [API],
      dnsNames: [value],
      commonNames: [commonName],
    });
  });
});

describe("forwarded certificates", () => {
  const auth = { trusted_proxies: { addresses: ["10.0.0.0/8"], principals: [PROXY] } };
  const forwarding = (value: string) => ({ "x-forwarded-client-cert": value });

  test.each([
    [`By=${PROXY};Hash=ab;Subject="";URI=${API}`, API],
    [`URI=${ADMIN},By=${PROXY};uri="${API}"`, API],
    [`Hash=ab;Subject="CN=a\\";URI=${ADMIN}";URI=${API}`, API],
    [`URI=${ADMIN}, Hash=ab;URI=;DNS=api.shop;DNS=other`, "dns:api.shop"],
    ['Hash=ab;Subject="O=x\\,CN=admin,CN=Zo\\C3\\AB\\, Ltd"', "cn:Zoë, Ltd"],
  ])("%s is %s", async (value, principal) => {
    const attempt = { auth, headers: forwarding(value), address: "::ffff:10.1.2.3" };
    expect(await authenticate(attempt)).toEqual({ principal });
  });

  test.each([
    `URI=${ADMIN};Subject=",Hash=ab;URI=${API}`,
    `URI=${ADMIN};Subject=",Hash=ab;Subject="CN=api";URI=${API}`,
    `URI=${ADMIN},Hash=ab`,
    `URI=${ADMIN},`,
  ])("%s is refused", async (value) => {
    const attempt = { auth, headers: forwarding(value), address: "10.0.0.1" };
    await expect(authenticate(attempt)).rejects.toMatchObject(REFUSED);
  });

  test("count from a proxy known by its certificate, and from nobody else", async () => {
    const headers = { ...forwarding(`URI=${ADMIN}`), "x-astrocyte-principal": ADMIN };
    const from = (uri: string) =>
      authenticate({ auth, headers, certificate: trusted({ uris: [uri] }) });
    expect(await from(PROXY)).toEqual({ principal: ADMIN });
    expect(await from(API)).toEqual({ principal: API, onBehalfOf: ADMIN });
    await expect(authenticate({ auth, headers })).rejects.toMatchObject(REFUSED);
  });

  test("a proxy does not lend its own identity to a caller that has none", async () => {
    const attempt = { auth, certificate: trusted({ uris: [PROXY] }) };
    await expect(authenticate(attempt)).rejects.toMatchObject(REFUSED);
  });
});

describe("acting for another", () => {
  const certificate = trusted({ uris: [API] });
  const bearer = { principal: "user:ada", scope: { banks: ["north"], permissions: [] } };
  const naming = (principal: string) => ({ "x-astrocyte-on-behalf-of": principal });

  test("a certificate with a token acts for the token's principal, within its scope", async () => {
    const expected = { principal: API, onBehalfOf: "user:ada", scope: bearer.scope };
    expect(await authenticate({ certificate, bearer })).toEqual(expected);
    expect(await authenticate({ certificate, bearer, headers: naming("user:ada") })).toEqual(
      expected,
    );
  });

  test("the header is read as UTF-8", async () => {
    const headers = naming(Buffer.from("user:zoë").toString("latin1"));
    expect(await authenticate({ bearer, headers })).toEqual({ ...bearer, onBehalfOf: "user:zoë" });
  });

  test.each<[string, Attempt]>([
    ["a header that the token contradicts", { certificate, bearer, headers: naming("user:bob") }],
    ["a third party", { certificate, bearer: { principal: "agent:x", onBehalfOf: "user:ada" } }],
    [
      "a bad certificate with a good token",
      { certificate: { isTrusted: false, problem: "" }, bearer },
    ],
  ])("refuses %s", async (_, attempt) => {
    await expect(authenticate(attempt)).rejects.toMatchObject(REFUSED);
  });

  test.each(["", "*", "system:cli"])("refuses to act for %j", async (principal) => {
    await expect(authenticate({ bearer, headers: naming(principal) })).rejects.toMatchObject({
      field: "x-astrocyte-on-behalf-of",
    });
  });

  test("with no authentication, callers are anonymous and act for nobody", async () => {
    const open = createAuthenticator(parseConfig({}), undefined);
    const send = (headers: Record<string, string>) =>
      open.authenticate(
        { headers: new Headers(headers), certificate: undefined, address: "::1" },
        new AbortController().signal,
      );
    expect(await send({ "x-astrocyte-principal": ADMIN })).toEqual(ANONYMOUS);
    await expect(send(naming("user:ada"))).rejects.toMatchObject(REFUSED);
  });
});
