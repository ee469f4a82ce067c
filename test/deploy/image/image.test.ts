import { chmodSync, chownSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { open } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { eventually } from "../../support/eventually.js";
import { runProgram } from "../../support/run-program.js";
import { scratchFolder } from "../../support/scratch.js";
import { buildImage, type Image } from "./build-image.js";
import { type Container, startContainer, wordsOf } from "./container.js";

/** The build compiles SQLite, so only .ci/slow-tools asks for it. Changing user takes root. */
const isWanted = process.env.ASTROCYTE_TEST_REQUIRE_TOOLS === "1" && process.getuid?.() === 0;
const BUILD_TIMEOUT_MS = 1_800_000;

const SERVE_OPENLY = ["serve", "--allow-unauthenticated"];
const SIGTERM_EXIT_CODE = 143;

describe.skipIf(!isWanted)("what the Dockerfile builds (needs root)", () => {
  let folder: string;
  let image: Image;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "astrocyte-image-"));
    image = await buildImage(folder);
  }, BUILD_TIMEOUT_MS);
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  /** Docker starts a new volume as a copy of the image's folder, with its owner. */
  async function makeDockerVolume(): Promise<string> {
    const volume = join(scratchFolder(), "volume");
    await runProgram("cp", ["-a", join(image.root, image.settings.VOLUME ?? ""), volume]);
    return volume;
  }

  async function serve(volume: string): Promise<Container> {
    const container = startContainer(image, volume, SERVE_OPENLY);
    await eventually(container.output).toContain("is listening");
    return container;
  }

  it("serves with no network and a read-only root, stops on SIGTERM and keeps its memories", async () => {
    const volume = await makeDockerVolume();
    const first = await serve(volume);
    expect(await first.exec(["id", "-u"])).toBe("10001\n");
    await expect(first.exec(["touch", "/opt/astrocyte/new"])).rejects.toThrow("Read-only");
    expect(await first.exec(wordsOf(image, "HEALTHCHECK"))).toBe("SERVING\n");
    await first.exec(["astrocyte", "retain", "Ada moved to Ghent in May."]);
    first.stop();
    expect(await first.exited).toBe(0);

    const second = await serve(volume);
    const reply = await second.exec(["astrocyte", "recall", "Where does Ada live?", "--json"]);

    expect(JSON.parse(reply)).toMatchObject({
      context: expect.stringContaining("Ghent"),
      degraded: [],
    });
  });

  it("serves from a volume that only its group may write to, as under an fsGroup", async () => {
    const volume = scratchFolder();
    chownSync(volume, 0, 10_001);
    chmodSync(volume, 0o2775);

    const container = await serve(volume);
    await container.exec(["astrocyte", "retain", "Ada moved to Ghent in May."]);

    expect(existsSync(join(volume, "astrocyte.db"))).toBe(true);
  });

  it("refuses to start with no authentication", async () => {
    const container = startContainer(image, await makeDockerVolume());

    expect(await container.exited).toBe(1);
    await eventually(container.output).toContain("--allow-unauthenticated");
  });

  it("ends on SIGTERM in a command that has no handler of its own", async () => {
    const volume = await makeDockerVolume();
    const pipe = join(volume, "input.txt");
    await runProgram("mkfifo", ["--mode=644", pipe]);
    const container = startContainer(image, volume, ["retain", "--file", "input.txt"]);
    // Opening the pipe waits until the command reads it, and the command then waits for its end.
    const writer = await open(pipe, "w");

    container.stop();
    await writer.close();

    expect(await container.exited).toBe(SIGTERM_EXIT_CODE);
  });

  it("holds no development dependency", () => {
    const modules = join(image.root, "opt", "astrocyte", "node_modules");

    expect(existsSync(join(modules, "kysely"))).toBe(true);
    const unwanted = ["vitest", "typescript", "@typescript"];
    expect(unwanted.filter((name) => existsSync(join(modules, name)))).toEqual([]);
  });
});
