import { once } from "node:events";
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { modelFolder } from "../../support/model.js";
import { errorReply, type Reply, startOpenaiServer } from "../../support/openai-server.js";
import { makeFolder, startTestService } from "../../support/service.js";
import { runCli, startCli } from "../run-cli.js";

const BANK = fileURLToPath(new URL("../fixtures/workshop-1.json", import.meta.url));
const LOCOMO = fileURLToPath(new URL("../fixtures/locomo.json", import.meta.url));
const cwd = makeFolder();
const TMPDIR = join(cwd, "temporary");
mkdirSync(TMPDIR);

/** Writes embedder.yaml, which names an embedder that gives this reply. */
async function configureEmbedder(embeddings: Reply): Promise<void> {
  const server = await startOpenaiServer({ embeddings });
  onTestFinished(() => server.close());
  const embedding_provider_config = { api_base: server.apiBase, model: "test", max_retries: 0 };
  const config = { embedding_provider: "openai", embedding_provider_config };
  writeFileSync(join(cwd, "embedder.yaml"), JSON.stringify(config));
}

afterAll(() => rmSync(cwd, { recursive: true }));

describe("eval", () => {
  it("scores files on a service of its own, and leaves nothing behind", async () => {
    const env = { TMPDIR, ASTROCYTE_MODEL_DIR: await modelFolder() };
    const result = await runCli(["eval", BANK, LOCOMO, "--k", "1", "--json"], { cwd, env });
    expect(result.code).toBe(0);
    expect(result.stderr).toContain("conv-1: dropped 1 question");
    expect(JSON.parse(result.stdout)).toMatchObject({
      k: 1,
      dropped_questions: 1,
      banks: [{ name: "workshop-1" }, { name: "conv-1" }, { name: "conv-2", recall: 1 }],
      sets: [
        { name: "workshop", recall: 0.75, kinds: [{ recall: 0.5 }, { recall: 1 }] },
        { name: "locomo", questions: 4 },
      ],
    });
    expect(readdirSync(TMPDIR)).toEqual([]);
  });

  it("tells no sink, hook or LLM of its banks, and reads no source", async () => {
    const contacted = vi.fn();
    const server = createServer((_request, response) => response.end(contacted()));
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    const github = { type: "poll", driver: "github", url, path: "owner/repo" };
    const config = {
      memory_export_sinks: [{ provider: "jsonl", config: { path: join(cwd, "exported") } }],
      hooks: { on_retain: [{ type: "webhook", url }] },
      llm_provider: "openai",
      llm_provider_config: { api_base: url, model: "test" },
      sources: { issues: { ...github, principal: "service:issues", target_bank: "issues" } },
    };
    writeFileSync(join(cwd, "flows.yaml"), JSON.stringify(config));
    const env = { ASTROCYTE_MODEL_DIR: await modelFolder() };

    const result = await runCli(["eval", BANK, "--config", "flows.yaml"], { cwd, env });
    expect(result).toMatchObject({ code: 0 });
    expect(contacted).not.toHaveBeenCalled();
    expect(readdirSync(cwd)).not.toContain("exported");
  });

  it("forgets its banks on a server that it is given", async () => {
    const service = await startTestService();
    onTestFinished(() => service.close());
    const args = ["eval", LOCOMO, "--only", "conv-2", "--url", service.url];
    expect((await runCli(args, { cwd })).stdout).toMatch(/Recall@10\nlocomo +1 +100\.0%\n$/);
    const [bankId = ""] = /eval-[\da-f-]{36}/.exec(service.logs.join()) ?? [];
    expect((await service.client.listMemories({ bankId })).memories).toEqual([]);
  });

  it("fails when answers are degraded", async () => {
    await configureEmbedder(errorReply(500));
    const result = await runCli(["eval", BANK, "--config", "embedder.yaml"], { cwd });
    expect(result.code).toBe(1);
    expect(result.stderr).toMatch(/not valid:\n2 answers were degraded \(semantic/);
  });

  it("removes its folder when interrupted", async () => {
    const neverReply = vi.fn();
    await configureEmbedder(neverReply);
    const run = startCli(["eval", BANK, "--config", "embedder.yaml"], { cwd, env: { TMPDIR } });
    await vi.waitFor(() => expect(neverReply).toHaveBeenCalled(), { timeout: 60_000 });
    run.child.kill("SIGINT");
    expect(await run.ended).toMatchObject({ code: 1, stdout: "" });
    expect(readdirSync(TMPDIR)).toEqual([]);
  });
});
