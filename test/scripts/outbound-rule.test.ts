import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { makeFolder } from "../support/service.js";

const BYPASSES = {
  "bare.ts": 'await fetch("a");',
  "default.ts": "export const send = (given = fetch) => given;",
  "global.ts": 'await globalThis.fetch("a");',
  "http.ts": 'import { request } from "node:http";\nrequest("a");',
  "https.ts": 'import https from "node:https";\nhttps.get("a");',
  "keys.ts": 'import { createRemoteJWKSet } from "jose";\ncreateRemoteJWKSet();',
  "undici.ts": 'await import("undici");',
};

const ALLOWED = {
  "given.ts": 'export const send = ({ fetch }) => fetch("a");',
  "server.ts": 'import { createServer } from "node:http";\ncreateServer();',
};

it("the linter refuses each way round the outbound factory, except in the factory", () => {
  const root = makeFolder();
  onTestFinished(() => rmSync(root, { recursive: true }));
  copyFileSync("biome.json", join(root, "biome.json"));
  for (const folder of ["src/jobs", "src/outbound"]) {
    mkdirSync(join(root, folder), { recursive: true });
    for (const [name, source] of Object.entries({ ...BYPASSES, ...ALLOWED })) {
      writeFileSync(join(root, folder, name), source);
    }
  }
  const flags = ["lint", "--vcs-enabled=false", "--reporter=github"];
  const { stdout } = spawnSync(resolve("node_modules/.bin/biome"), flags, {
    cwd: root,
    encoding: "utf8",
  });
  const refused = [...stdout.matchAll(/noRestricted\w+,file=[^,]*?(src\/[^,]+)/g)].map(
    ([, file]) => file,
  );
  expect([...new Set(refused)].sort()).toEqual(
    Object.keys(BYPASSES).map((name) => `src/jobs/${name}`),
  );
});
