import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import { exportJWK, generateKeyPair, type JWTPayload, SignJWT, UnsecuredJWT } from "jose";
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { ErrorReason } from "../../../../gen/astrocyte/v1/errors_pb.js";
import { isPrincipal } from "../../../../src/access/authentication/tokens/principal.js";
import { createTokenAuthenticator } from "../../../../src/access/authentication/tokens/token-authenticator.js";
import { readEnvironment } from "../../../../src/config/environment.js";
import { parseConfig } from "../../../../src/config/schema.js";
import type { Ledger } from "../../../../src/ledger/ledger.js";
import { createLogger } from "../../../../src/telemetry/logger.js";
import { createClock } from "../../../support/clock.js";
import { outbound } from "../../../support/outbound.js";
import { TEST_AUTH } from "../../../support/principals.js";

const MINUTE = 60_000;
const clock = createClock();
const logger = createLogger({ level: "error", format: "json", destination: { write() {} } });
const unused = () => Promise.reject(new Error("JWTs need no ledger"));
const ledger: Ledger = {
  id: "",
  isShared: false,
  read: unused,
  write: unused,
  eraseResidue: unused,
  close: unused,
};

function authenticatorOf(auth: unknown) {
  const config = parseConfig({ auth });
  const authenticator = createTokenAuthenticator({
    config,
    ledger,
    outbound,
    logger,
    now: clock.now,
  });
  return async (token: string, scheme = "Bearer") =>
    authenticator?.authenticate(
      new Headers({ authorization: `${scheme} ${token}` }),
      new AbortController().signal,
    );
}

const inSeconds = (seconds: number) => Math.floor(clock.now() / 1000) + seconds;
const claimsOf = (iss: string, changes: Record<string, unknown> = {}): JWTPayload => ({
  ...{ iss, aud: "astrocyte", sub: "ana", exp: inSeconds(600) },
  ...changes,
});
const refused = (words: string) => ({
  reason: ErrorReason.UNAUTHENTICATED,
  message: expect.stringContaining(words),
});

describe("a token signed with the shared secret", () => {
  const { issuer, secret } = TEST_AUTH.jwt;
  const authenticate = authenticatorOf({ jwt: { ...TEST_AUTH.jwt, principal_prefix: "user:" } });
  const sign = (changes = {}, key = secret, alg = "HS256") =>
    new SignJWT(claimsOf(issuer, changes)).setProtectedHeader({ alg }).sign(Buffer.from(key));

  it("names its subject, with a little tolerance for clocks", async () => {
    const token = await sign({ exp: inSeconds(-5) });
    expect(await authenticate(token, "bearer")).toEqual({ principal: "user:ana" });
  });

  it("names the outermost actor, on behalf of the subject", async () => {
    const token = await sign({ act: { sub: "bot", act: { sub: "earlier" } } });
    expect(await authenticate(token)).toEqual({ principal: "user:bot", onBehalfOf: "user:ana" });
  });

  it("takes the principal from another claim, unless it is an unverified address", async () => {
    const byEmail = authenticatorOf({ jwt: { ...TEST_AUTH.jwt, principal_claim: "email" } });
    const email = "ana@example.com";
    expect(await byEmail(await sign({ email }))).toEqual({ principal: email });
    const unverified = await sign({ email, email_verified: false });
    await expect(byEmail(unverified)).rejects.toMatchObject(refused("not verified"));
  });

  it.each([
    [{ exp: inSeconds(-60) }, "has expired"],
    [{ exp: undefined }, "no exp claim"],
    [{ nbf: inSeconds(86_400) }, "not valid yet"],
    [{ iss: "other" }, "another issuer"],
    [{ aud: ["other"] }, "another audience"],
    [{ aud: undefined }, "no aud claim"],
    [{ sub: "" }, "sub claim"],
    [{ sub: "*" }, "sub claim"],
    [{ act: "bot" }, "act.sub claim"],
  ])("is refused with %j", async (changes, words) => {
    await expect(authenticate(await sign(changes))).rejects.toMatchObject(refused(words));
  });

  it("is refused with another secret, algorithm or scheme, or with no signature", async () => {
    for (const [token, words, scheme] of [
      [await sign({}, `${secret}x`), "signature is wrong"],
      [await sign({}, secret, "HS512"), "algorithm"],
      [new UnsecuredJWT(claimsOf(issuer)).encode(), "algorithm"],
      ["nonsense", "neither a JWT nor an API key"],
      ["astk_0", "does not accept API keys"],
      [await sign(), "must be `Bearer`", "Basic"],
    ] as const) {
      await expect(authenticate(token, scheme)).rejects.toMatchObject(refused(words));
    }
  });
});

async function makeSigner(kid: string, alg: string) {
  const { publicKey, privateKey } = await generateKeyPair(alg);
  return {
    jwk: { ...(await exportJWK(publicKey)), kid },
    sign: (iss: string) =>
      new SignJWT(claimsOf(iss)).setProtectedHeader({ alg, kid }).sign(privateKey),
  };
}

const first = await makeSigner("first", "RS256");
const second = await makeSigner("second", "ES256");

describe("a token from an OpenID Connect issuer", () => {
  const ana = { principal: "ana" };
  const unavailable = { reason: ErrorReason.DEPENDENCY_UNAVAILABLE };
  let issuer: string;
  let discovery: object;
  let fetches: number;
  let sendKeys: (response: ServerResponse) => unknown;
  let authenticate: ReturnType<typeof authenticatorOf>;

  const publish = (...signers: (typeof first)[]) => {
    sendKeys = (response) => response.end(JSON.stringify({ keys: signers.map(({ jwk }) => jwk) }));
  };
  const server = createServer((request, response) => {
    if (request.url === "/keys") {
      fetches++;
      sendKeys(response);
    } else {
      response.end(JSON.stringify(discovery));
    }
  });

  beforeAll(async () => {
    await once(server.listen(0, "127.0.0.1"), "listening");
    const address = server.address();
    issuer = `http://127.0.0.1:${typeof address === "object" ? address?.port : ""}`;
  });
  beforeEach(() => {
    fetches = 0;
    discovery = { issuer, jwks_uri: `${issuer}/keys` };
    publish(first);
    authenticate = authenticatorOf({ oidc: { issuer, audience: "astrocyte" } });
  });
  afterAll(() => void server.close());

  it("is checked with discovered keys, fetched once for many calls and unknown ids", async () => {
    const token = await first.sign(issuer);
    expect(await Promise.all([authenticate(token), authenticate(token)])).toEqual([ana, ana]);
    const unknown = await second.sign(issuer);
    await expect(authenticate(unknown)).rejects.toMatchObject(refused("does not publish"));
    expect(fetches).toBe(1);
  });

  it("is checked with the keys at jwks_url, beside a shared secret", async () => {
    const oidc = { issuer: "named", audience: "astrocyte", jwks_url: `${issuer}/keys` };
    const both = authenticatorOf({ ...TEST_AUTH, oidc });
    expect(await both(await first.sign("named"))).toEqual(ana);
    const crossed = await first.sign(TEST_AUTH.jwt.issuer);
    await expect(both(crossed)).rejects.toMatchObject(refused("another issuer"));
  });

  it("follows a new key, and drops a withdrawn one", async () => {
    await authenticate(await first.sign(issuer));
    publish(first, second);
    clock.advance(MINUTE);
    expect(await authenticate(await second.sign(issuer))).toEqual(ana);
    publish(second);
    clock.advance(6 * MINUTE);
    const withdrawn = await first.sign(issuer);
    await expect(authenticate(withdrawn)).rejects.toMatchObject(refused("does not publish"));
  });

  it("is refused when the public key was used as an HMAC secret", async () => {
    const token = await new SignJWT(claimsOf(issuer))
      .setProtectedHeader({ alg: "HS256", kid: "first" })
      .sign(Buffer.from(JSON.stringify(first.jwk)));
    await expect(authenticate(token)).rejects.toMatchObject(refused("algorithm"));
  });

  it("outlasts a short outage on known keys, and recovers from a long one", async () => {
    await authenticate(await first.sign(issuer));
    sendKeys = (response) => response.destroy();
    clock.advance(10 * MINUTE);
    expect(await authenticate(await first.sign(issuer))).toEqual(ana);
    await expect(authenticate(await second.sign(issuer))).rejects.toMatchObject(unavailable);
    clock.advance(60 * MINUTE);
    await expect(authenticate(await first.sign(issuer))).rejects.toMatchObject(unavailable);
    publish(first);
    clock.advance(MINUTE);
    expect(await authenticate(await first.sign(issuer))).toEqual(ana);
  });

  it.each<[string, typeof sendKeys]>([
    ["an error", (response) => response.writeHead(500).end()],
    ["a redirect", (response) => response.writeHead(302, { location: "/keys" }).end()],
    ["a web page", (response) => response.end("<html>")],
    ["too much", (response) => response.end('{"keys":[]}'.padEnd(1_000_000))],
  ])("is not blamed when the issuer sends %s, nor is the issuer asked again", async (_, send) => {
    sendKeys = send;
    const token = await first.sign(issuer);
    await expect(authenticate(token)).rejects.toMatchObject(unavailable);
    await expect(authenticate(token)).rejects.toMatchObject(unavailable);
    expect(fetches).toBe(1);
  });

  it("is not checked with the keys of a document that names another issuer", async () => {
    discovery = { ...discovery, issuer: "other" };
    await expect(authenticate(await first.sign(issuer))).rejects.toMatchObject(unavailable);
    expect(fetches).toBe(0);
  });
});

describe("the settings", () => {
  const key = { sha256: "a".repeat(64), principal: "ana" };

  it.each([
    [{ jwt: { ...TEST_AUTH.jwt, secret: "short" } }, "auth.jwt.secret must have at least 32"],
    [{ jwt: { ...TEST_AUTH.jwt, audience: undefined } }, "auth.jwt.audience is required"],
    [{ oidc: { issuer: "http://id.example", audience: "a" } }, "auth.oidc.issuer must be an https"],
    [{ oidc: { issuer: "i", audience: "a", jwks_url: "http://id.example" } }, "jwks_url must be"],
    [{ api_keys: { keys: [key] } }, "has no effect"],
    [{ api_keys: { enabled: true, keys: [key, key] } }, "twice"],
    [{ api_keys: { enabled: true, keys: [{ ...key, banks: [] }] } }, "banks must not be empty"],
    [{ api_keys: { enabled: true, keys: [{ ...key, principal: "*" }] } }, "keys[0].principal"],
  ])("are refused when they are unsafe %#", (auth, words) => {
    expect(() => authenticatorOf(auth)).toThrow(words);
  });

  it("have short variable names", () => {
    const env = { ASTROCYTE_JWT_SECRET: "s", ASTROCYTE_OIDC_JWKS_URL: "u" };
    const { overrides } = readEnvironment(env, new Set());
    expect(overrides.map(({ path }) => path.join("."))).toEqual([
      "auth.jwt.secret",
      "auth.oidc.jwks_url",
    ]);
  });
});

it("tells principals from patterns, system names and unprintable text", () => {
  const good = ["user:ana", "spiffe://example.org/a", "Zoë Ng", "a".repeat(512)];
  const bad = ["", " a", "a ", "a*", "system:x", "a\nb", "a\u202eb", "\ud800", "a".repeat(513)];
  expect([...good, ...bad].filter(isPrincipal)).toEqual(good);
});
