import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { isBuiltin } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { runProgram, userEnvironment } from "../support/run-program.js";
import { scratchFolder } from "../support/scratch.js";
import { copyCheckout, ROOT } from "./checkout.js";
import { expectToServe } from "./installed-program.js";

const DECLARED = Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies });
const PACKAGE_IMPORT = /(?:^import |^(?:import|export|\}).* from |\bimport\()"([^".#][^"]*)"/gm;

function filesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)));
}

function packageOf(specifier: string): string {
  return specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
}

describe("the tarball", () => {
  const folder = mkdtempSync(join(tmpdir(), "astrocyte-package-"));
  const clone = join(folder, "clone");
  const unpacked = join(folder, "package");
  let shipped: string[];

  beforeAll(async () => {
    await copyCheckout(clone);
    symlinkSync(join(ROOT, "node_modules"), join(clone, "node_modules"));
    mkdirSync(join(clone, "dist", "src"), { recursive: true });
    writeFileSync(join(clone, "dist", "src", "left-by-an-old-build.js"), "");
    const tarball = await runProgram("npm", ["pack", "--silent"], { cwd: clone });
    await runProgram("tar", ["-xzf", join(clone, tarball.trim()), "-C", folder]);
    shipped = filesIn(unpacked);
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  it("holds the build of today's sources, the protos and the OpenAPI document, and no more", () => {
    const under = (name: string) => filesIn(join(clone, name)).map((path) => join(name, path));
    const built = [...under("src"), ...under("gen")]
      .filter((path) => /\.(ts|json)$/.test(path))
      .map((path) => join("dist", path.replace(/\.ts$/, ".js")))
      .flatMap((path) => (path.endsWith(".js") ? [path, `${path}.map`] : [path]));
    const copied = ["LICENSE", "README.md", "package.json", ...under("proto"), ...under("openapi")];

    expect(shipped.toSorted()).toEqual([...built, ...copied].toSorted());
  });

  it("imports only packages that it declares, even where it does so lazily", () => {
    const imported = shipped
      .filter((path) => path.endsWith(".js"))
      .flatMap((path) => [...readFileSync(join(unpacked, path), "utf8").matchAll(PACKAGE_IMPORT)])
      .map(([, specifier = ""]) => specifier)
      .filter((specifier) => !isBuiltin(specifier))
      .map(packageOf);

    expect(imported).toContain("neo4j-driver");
    expect(imported.filter((name) => !DECLARED.includes(name))).toEqual([]);
  });

  it("retains and recalls with only its declared dependencies in reach", async () => {
    // Links spare a second compilation of SQLite. installs.test.ts installs for real.
    for (const name of DECLARED) {
      const link = join(unpacked, "node_modules", name);
      mkdirSync(dirname(link), { recursive: true });
      symlinkSync(join(ROOT, "node_modules", name), link);
    }
    const program = join(unpacked, manifest.bin.astrocyte);
    await runProgram("chmod", ["+x", program]);

    await expectToServe(program);
  });
});

describe("prepare", () => {
  async function prepare(variables: NodeJS.ProcessEnv, folders: string[]): Promise<string> {
    const clone = scratchFolder();
    for (const name of ["scripts", ...folders]) {
      mkdirSync(join(clone, name));
    }
    const script = join(clone, "scripts", "prepare.mjs");
    writeFileSync(script, readFileSync(join(ROOT, "scripts", "prepare.js")));
    await runProgram(process.execPath, [script], { env: { ...userEnvironment(), ...variables } });
    return clone;
  }

  it("names the flag without which a global install from git would leave a broken link", async () => {
    const variables = { _PACOTE_NO_PREPARE_: "git+file:///clone", npm_config_global: "true" };

    await expect(prepare(variables, [])).rejects.toThrow("--install-links");
  });

  it("refuses to pack what it cannot build", async () => {
    const packing = prepare({ npm_command: "pack" }, ["node_modules", "dist"]);

    await expect(packing).rejects.toThrow("needs the development dependencies");
  });

  it.each([
    ["npm ci --omit=dev", "ci", ["node_modules", "node_modules/typescript"]],
    ["npx astrocyte", "exec", ["node_modules", "node_modules/@types", "node_modules/@types/pg"]],
  ])("leaves a clone's build alone under %s", async (_name, command, folders) => {
    const clone = await prepare({ npm_command: command }, [...folders, "dist", "dist/src"]);

    expect(existsSync(join(clone, "dist", "src"))).toBe(true);
  });
});
