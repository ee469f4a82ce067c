import { SignJWT } from "jose";
import { expect, test } from "vitest";
import { verifyJwt } from "../../../../src/access/authentication/tokens/verify-jwt.js";

const KEY = Buffer.alloc(32, "k");

async function principalOf(claims: object, actorType: string | undefined, principal_prefix = "") {
  const settings = { issuer: "i", audience: "a", principal_claim: "sub", principal_prefix };
  const token = await new SignJWT({ iss: "i", aud: "a", sub: "42", exp: 100, ...claims })
    .setProtectedHeader({ alg: "HS256" })
    .sign(KEY);
  const issuer = { settings, algorithms: ["HS256"], findKey: () => KEY, actorType };
  return (await verifyJwt(token, issuer, 0, new AbortController().signal)).principal;
}

test("with an actor type, subjects are named as the Python gateway names them", async () => {
  expect(await principalOf({}, "user")).toBe("user:42");
  expect(await principalOf({ astrocyte_actor_type: "Agent" }, "user")).toBe("agent:42");
  expect(await principalOf({ astrocyte_principal: "team:x" }, "user")).toBe("team:x");
  expect(await principalOf({ astrocyte_principal: "root" }, "user", "id/")).toBe("id/root");
});

test("with none, those claims are not read", async () => {
  expect(await principalOf({ astrocyte_principal: "root" }, undefined)).toBe("42");
});

test.each([{ astrocyte_actor_type: "system" }, { astrocyte_principal: "*" }, { sub: undefined }])(
  "%j is refused",
  async (claims) => {
    await expect(principalOf(claims, "user")).rejects.toThrow("not a valid principal");
  },
);
