import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { afterAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { z } from "zod";
import manifest from "../../../package.json" with { type: "json" };
import { modelFolder } from "../../support/model.js";
import { startOpenaiServer, streamReply } from "../../support/openai-server.js";
import { connectTo, makeFolder } from "../../support/service.js";
import { type CliProcess, runCli, startCli } from "../run-cli.js";

const cwd = makeFolder();
const PATIENTLY = { timeout: 60_000 };

function serve(env: NodeJS.ProcessEnv, ...flags: string[]): CliProcess {
  const server = startCli(["serve", "--port", "0", ...flags], { cwd, env });
  onTestFinished(async () => {
    server.child.kill();
    await server.ended;
  });
  return server;
}

async function urlOf({ output }: CliProcess): Promise<string> {
  await vi.waitFor(() => expect(output.stdout).toContain("/Recall"), PATIENTLY);
  return /^Astrocyte is listening on (\S+)$/m.exec(output.stdout)?.[1] ?? "";
}

afterAll(() => rmSync(cwd, { recursive: true }));

it("prints the package's version", async () => {
  expect((await runCli(["--version"], { cwd })).stdout).toBe(`${manifest.version}\n`);
});

describe("serve", () => {
  it("prints calls that work, and keeps a JSON log pure", async () => {
    const server = serve({
      ASTROCYTE_MODEL_DIR: await modelFolder(),
      ASTROCYTE_LOG_FORMAT: "json",
      ASTROCYTE_PROT: "1",
    });
    await urlOf(server);
    const replies: unknown[] = [];
    const calls = server.output.stdout.matchAll(/curl (\S+) -H '(.+): (.+)' -d '(.+)'/g);
    for (const [, url = "", name = "", value = "", body] of calls) {
      const response = await fetch(url, { method: "POST", headers: { [name]: value }, body });
      replies.push(await response.json());
    }
    expect(replies).toMatchObject([
      { stored: true },
      { hits: [{ text: expect.stringContaining("Ghent") }] },
    ]);
    server.child.kill("SIGTERM");
    const { code, stderr } = await server.ended;
    expect(code).toBe(0);
    const lines = stderr.trimEnd().split("\n");
    expect(lines.map((line) => JSON.parse(line).msg).join()).toContain("ASTROCYTE_PROT");
  });

  it("drains a call although SIGINT arrives twice", async () => {
    let finish = (): void => undefined;
    const llm = await startOpenaiServer({
      chat: (response, request) => {
        finish = () => streamReply(["On Mondays [1]."])(response, request);
      },
    });
    onTestFinished(() => llm.close());
    const llm_provider_config = { api_base: llm.apiBase, model: "test" };
    const config = { derivation: { extract: false }, llm_provider: "openai", llm_provider_config };
    writeFileSync(join(cwd, "llm.yaml"), JSON.stringify(config));
    const server = serve({ ASTROCYTE_MODEL_DIR: await modelFolder() }, "--config", "llm.yaml");
    const client = connectTo(await urlOf(server));
    await client.retain({ bankId: "shop", content: "The kiln fires on Mondays." });
    const call = client.reflect({ bankId: "shop", query: "When does the kiln fire?" });
    await vi.waitFor(() => expect(llm.chatRequests).toHaveLength(1), PATIENTLY);
    server.child.kill("SIGINT");
    await vi.waitFor(() => expect(server.output.stderr).toContain("SIGINT"), PATIENTLY);
    server.child.kill("SIGINT");
    finish();
    expect((await call).answer).toBe("On Mondays [1].");
    expect((await server.ended).code).toBe(0);
  });

  it("stops cleanly while the model's download hangs", async () => {
    const mirror = createServer().listen(0, "127.0.0.1");
    onTestFinished(() => void mirror.close());
    await once(mirror, "listening");
    const { port } = z.object({ port: z.number() }).parse(mirror.address());
    const server = serve({
      HF_ENDPOINT: `http://127.0.0.1:${port}`,
      XDG_CACHE_HOME: join(cwd, "cache"),
      ASTROCYTE_MODEL_DIR: "",
    });
    await once(mirror, "request");
    server.child.kill("SIGTERM");
    expect(await server.ended).toMatchObject({ code: 0, stdout: "" });
  });

  it("names a mistake in the configuration, with no stack", async () => {
    writeFileSync(join(cwd, "bad.yaml"), "colour: blue\n");
    const { code, stderr } = await serve({}, "--config", "bad.yaml").ended;
    expect(code).toBe(1);
    expect(stderr).toContain("colour");
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});
