import { inspect } from "node:util";
import { describe, expect, it } from "vitest";
import { describeError } from "../../src/errors/describe-error.js";
import { NO_SETTINGS } from "../../src/outbound/create-outbound.js";
import { makeAuthority, makeClientCertificate } from "../support/certificates.js";
import { eventually } from "../support/eventually.js";
import { startProxy, startSite } from "../support/proxy.js";
import { authority, errorOf, openOutbound, serverTls, writeFile } from "./fixture.js";

const TRUSTING = { ...NO_SETTINGS, caPem: authority.cert };
const tlsFor = (scheme: string) => (scheme === "https" ? serverTls : undefined);

describe.each([
  ["http", "http"],
  ["http", "https"],
  ["https", "http"],
  ["https", "https"],
])("an %s proxy before an %s server", (proxyScheme, siteScheme) => {
  async function arrange(userInfo: string) {
    const proxy = await startProxy({ credentials: "me:p@ss/é", tls: tlsFor(proxyScheme) });
    const site = await startSite(undefined, tlsFor(siteScheme));
    const env = {
      [`${siteScheme}_proxy`]: `${proxyScheme}://${userInfo}@${proxy.host}`,
      SSL_CERT_FILE: writeFile(authority.cert),
    };
    const transport = { ...NO_SETTINGS, proxyHeaders: { "Proxy-Tenant": "seven" } };
    return { proxy, site, ...openOutbound({ env, transport }) };
  }

  it("gets the credentials and its headers, and the server neither", async () => {
    const { proxy, site, get } = await arrange(`me:${encodeURIComponent("p@ss/é")}`);
    expect(await get(`${site.url}/a?b=c`)).toBe("hello");
    const line = siteScheme === "https" ? `CONNECT ${site.host}` : `GET ${site.url}/a?b=c`;
    expect(proxy.seen).toMatchObject([{ line, headers: { "proxy-tenant": "seven" } }]);
    expect(site.seen).toMatchObject([{ line: "GET /a?b=c", headers: { host: site.host } }]);
    expect(JSON.stringify(site.seen)).not.toContain("proxy-");
  });

  it("is named when it refuses or is down, with no secret and no way round it", async () => {
    const { proxy, site, get } = await arrange("me:hunter2");
    const refusal = await errorOf(get(site.url));
    expect(describeError(refusal)).toContain(`the proxy ${proxy.url} answered 407`);
    proxy.close();
    const outage = await errorOf(get(site.url));
    expect(describeError(outage)).toContain(`the proxy ${proxy.url} could not be reached`);
    const shown = inspect([refusal, outage], { depth: 10 });
    expect(shown).not.toMatch(new RegExp(`hunter2|${btoa("me:hunter2").slice(0, 12)}`));
    expect(site.seen).toEqual([]);
  });
});

describe("trust", () => {
  it("takes neither an unknown authority nor a wrong name through a tunnel", async () => {
    const [proxy, site] = [await startProxy(), await startSite(undefined, serverTls)];
    const env = { HTTPS_PROXY: proxy.url };
    expect(describeError(await errorOf(openOutbound({ env }).get(site.url)))).toMatch(/verify/);
    const { get } = openOutbound({ env, transport: TRUSTING });
    const misnamed = await errorOf(get(`https://other.localhost:${site.port}`));
    expect(describeError(misnamed)).toContain("does not match");
  });

  it("keeps NODE_EXTRA_CA_CERTS beside a bundle, and reads one saved as UTF-16", async () => {
    const site = await startSite(undefined, serverTls);
    const other = writeFile((await makeAuthority("Other")).cert);
    const saved = `\ufeff# Ours\r\n\r\n${authority.cert.replaceAll("\n", "\r\n")}`;
    for (const env of [
      { NODE_EXTRA_CA_CERTS: writeFile(authority.cert), SSL_CERT_FILE: other },
      { SSL_CERT_FILE: writeFile(Buffer.from(saved, "utf16le")) },
    ]) {
      expect(await openOutbound({ env }).get(site.url)).toBe("hello");
    }
  });

  it("applies a client's own TLS to its server alone", async () => {
    const demanding = { ...serverTls, ca: authority.cert, requestCert: true };
    const proxy = await startProxy({ tls: { ...demanding, rejectUnauthorized: false } });
    const shownToProxy: boolean[] = [];
    proxy.server.on("secureConnection", (socket) => shownToProxy.push(socket.authorized));
    const site = await startSite(undefined, demanding);
    const { outbound } = openOutbound({ transport: { ...TRUSTING, proxyUrl: proxy.url } });
    const { cert, key } = await makeClientCertificate(authority, "spiffe://test/client");
    const own = { cert: Buffer.from(cert), key: Buffer.from(key) };

    const client = outbound.createClient(own);
    expect((await client.fetch(site.url)).status).toBe(200);
    const pinned = outbound.createClient({
      ...own,
      ca: Buffer.from((await makeAuthority("Other")).cert),
    });
    await expect(pinned.fetch(site.url)).rejects.toThrow();
    expect(shownToProxy).toEqual([false, false]);
    await Promise.all([client.close(), pinned.close()]);
  });
});

it("fails only the requests that depend on a bad variable, and warns once", async () => {
  const [plain, secure] = [await startSite(), await startSite(undefined, serverTls)];
  for (const env of [
    { HTTPS_PROXY: "socks5://me:hunter2@localhost" },
    { SSL_CERT_FILE: "/absent" },
  ]) {
    const { get, logs } = openOutbound({ env });
    expect(await get(plain.url)).toBe("hello");
    const errors = [await errorOf(get(secure.url)), await errorOf(get(secure.url))];
    expect(describeError(errors[1])).toContain(Object.keys(env)[0]);
    expect(logs).toHaveLength(1);
    expect(inspect([errors, logs], { depth: 10 })).not.toContain("hunter2");
  }
});

it("sends gateway headers to the named host, and not along a redirect elsewhere", async () => {
  const elsewhere = await startSite(undefined, serverTls);
  const cleartext = await startSite();
  const targets: Record<string, string> = {
    "/": "/moved",
    "/moved": elsewhere.url,
    "/down": cleartext.url,
  };
  const named = await startSite((request, reply) => {
    reply.writeHead(302, { location: targets[request.url ?? ""] }).end();
  }, serverTls);
  const headerHosts = [named.host, cleartext.host];
  const { outbound, get } = openOutbound({
    transport: { ...TRUSTING, headers: { "X-Key": "k" }, headerHosts },
  });
  const keysAt = (site: typeof named) => site.seen.map(({ headers }) => headers["x-key"]);

  await outbound.fetch(named.url, { headers: { "x-KEY": "own" } });
  await get(`${named.url}/down`);
  await get(cleartext.url);
  expect(keysAt(named)).toEqual(["k", "k", "k"]);
  expect(keysAt(elsewhere)).toEqual(["own"]);
  expect(keysAt(cleartext)).toEqual([undefined, "k"]);
});

it("ends a request at a silent proxy when it is aborted, or the client closes", async () => {
  const silent = await startSite();
  const { outbound } = openOutbound({ env: { HTTPS_PROXY: silent.url } });
  const caller = new AbortController();
  const aborted = errorOf(outbound.fetch("https://localhost:1444", { signal: caller.signal }));
  const closed = errorOf(outbound.fetch("https://localhost:1445"));
  await eventually(() => silent.seen.length).toBe(2);
  caller.abort(new Error("Too late"));
  expect((await aborted).message).toBe("Too late");
  await outbound.close();
  await closed;
  expect(describeError(await errorOf(outbound.fetch(silent.url)))).toContain("is closed");
});
