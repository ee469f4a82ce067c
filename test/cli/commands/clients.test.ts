import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { z } from "zod";
import { type OpenaiServer, startOpenaiServer, streamReply } from "../../support/openai-server.js";
import { makeFolder, startTestService, type TestService } from "../../support/service.js";
import { type CliOutput, type CliProcess, runCli, startCli } from "../run-cli.js";

const cwd = makeFolder();
let llm: OpenaiServer;
let service: TestService;

/** `flags` is split at spaces; `rest` is passed as it is. */
function start(flags: string, rest: string[] = [], input?: string | Uint8Array): CliProcess {
  const env = { ASTROCYTE_URL: service.url, TZ: "Pacific/Auckland" };
  return startCli([...flags.split(" "), ...rest], { cwd, env, input });
}

function run(...args: Parameters<typeof start>): Promise<CliOutput> {
  return start(...args).ended;
}

async function textsIn(bankId: string): Promise<string[]> {
  const { memories } = await service.client.listMemories({ bankId, pageSize: 1000 });
  return memories.map((memory) => memory.text);
}

beforeAll(async () => {
  llm = await startOpenaiServer();
  const llm_provider_config = { api_base: llm.apiBase, model: "test", max_retries: 0 };
  service = await startTestService({
    config: { derivation: { extract: false }, llm_provider: "openai", llm_provider_config },
  });
  const content = "The kiln fires on Mondays.";
  await service.client.retain({ bankId: "shop", content, tags: ["kiln"], metadata: { floor: 2 } });
  await service.client.retain({ bankId: "yard", content: "The old kiln stands in the yard." });
});

afterAll(async () => {
  await service.close();
  await llm.close();
  rmSync(cwd, { recursive: true });
});

describe("retain", () => {
  it("stores its arguments with every field, for recall to find", async () => {
    const fields = "-t bees -m hive=3 --fact-type experience --source diary --session-id s1";
    const retained = await run(`retain Oda keeps bees ${fields} --occurred-at 2023-05-08T23:30`);
    expect(retained.stdout).toMatch(/^Retained in bank default as \S+\n$/);
    const recalled = await run("recall bees --json --since 2023-05-08 --until 2023-05-08");
    expect(JSON.parse(recalled.stdout)).toMatchObject({
      truncated: false,
      degraded: [],
      hits: [
        {
          text: "Oda keeps bees",
          tags: ["bees"],
          metadata: { hive: "3" },
          fact_type: "experience",
          source: "diary",
          session_id: "s1",
          occurred_at: "2023-05-08T23:30:00Z",
        },
      ],
    });
  });

  it("reads an argument that names a file, unless told not to", async () => {
    writeFileSync(join(cwd, "notes.md"), "\ufeff# Café \r\n\r\n\r\nOpen.\r\n", "utf16le");
    expect((await run("retain -b files notes.md")).stderr).toContain('Reading the file "notes.md"');
    await run("retain -b files --text notes.md");
    expect(await run("retain -b files ntoes.md")).toMatchObject({ code: 1 });
    expect(await textsIn("files")).toEqual(["# Café\n\nOpen.", "notes.md"]);
  });

  it("sends many batches in order, and knows them the second time", async () => {
    const lines = Array.from({ length: 120 }, (_, index) => `Crate ${index} is packed.`);
    await run("retain -b crates --split lines", [], lines.join("\n"));
    const again = await run("retain -b crates --split lines", [], lines.join("\r\n"));
    expect(again.stdout).toContain("120 already there");
    expect(await textsIn("crates")).toEqual(lines);
  });

  it("sends nothing when any input is malformed", async () => {
    const input = '{"text": "One."}\n{"text": "Two.", "occurred_at": "01/02/2024"}';
    const result = await run("retain -b malformed", [], input);
    expect(result.code).toBe(1);
    expect(result.stderr).toContain('stdin:2: occurred_at "01/02/2024"');
    expect(await textsIn("malformed")).toEqual([]);
  });

  it("reports a refused item with its line, and stores the others", async () => {
    const input = `{"text": "One."}\n\n{"text": "Two.", "tags": ["${"x".repeat(999)}"]}`;
    const result = await run("retain -b partly", [], input);
    expect(result.code).toBe(1);
    expect(result.stderr).toContain("error: stdin:3: tags[0]");
    expect(await textsIn("partly")).toEqual(["One."]);
  });
});

describe("recall", () => {
  it("searches several banks and explains the ranking", async () => {
    const { stdout } = await run("recall kiln -b yard -b shop --weight yard=0.2 --explain");
    expect(stdout).toMatch(/^1\. +score .*shop\/.*#kiln\n {4}The kiln fires on Mondays\./);
    expect(stdout).toMatch(/signal +value +weight[\s\S]*2\. .*yard\/[\s\S]*stage +bank +ms/);
  });

  it("filters by typed metadata, and prints the context alone", async () => {
    const found = await run('recall kiln -b shop --context -m {"floor":2}');
    expect(found.stdout).toContain("The kiln fires on Mondays.");
    expect(found.stdout).not.toContain("score");
    expect((await run("recall kiln -b shop -m floor=2")).stdout).toContain("No memories match");
  });

  it("keeps a memory's control characters off the terminal", async () => {
    const content = "The glaze \u001b[2J is \u009b blue \u202e.";
    await service.client.retain({ bankId: "odd", content });
    expect((await run("recall glaze -b odd")).stdout).toContain("\\u001b[2J is \\u009b");
    const { stdout } = await run("recall glaze -b odd --json");
    expect(stdout).toMatch(/^[\n -~]+$/);
    expect(JSON.parse(stdout).hits[0].text).toBe(content);
  });

  it("ends quietly when its reader has gone", async () => {
    const { child, ended } = start("recall kiln -b shop");
    child.stdout.destroy();
    expect(await ended).toMatchObject({ code: 0, stderr: "" });
  });
});

describe("reflect", () => {
  it("prints the answer and its sources", async () => {
    llm.behaviour.chat = streamReply(["On Mondays ", "[1]."]);
    const { stdout, code } = await run("reflect -b shop --empathy 5", ["When does the kiln fire?"]);
    expect(stdout).toMatch(/^On Mondays \[1\]\.\n\nSources:\n\[1\] .*\n {4}The kiln fires/);
    expect(code).toBe(0);
  });

  it("prints the answer's start before the model has finished", async () => {
    const beginning = "As far as the memories of the workshop go, it fires on Mondays ";
    llm.behaviour.chat = streamReply([beginning, "and "], { fault: "stall" });
    const { child, output, ended } = start("reflect kiln -b shop");
    await vi.waitFor(() => expect(output.stdout).toContain("As far as"), { timeout: 60_000 });
    child.kill();
    await ended;
  });

  it("warns when the answer is degraded", async () => {
    llm.behaviour.chat = streamReply([], { fault: "error" });
    expect((await run("reflect kiln -b shop")).stderr).toContain("warning: degraded (llm)");
  });
});

describe("forget", () => {
  it("erases what its selectors match, and nothing without a bank and a selector", async () => {
    const items = [{ content: "One.", tags: ["old"] }, { content: "Two." }];
    await service.client.batchRetain({ bankId: "attic", items });
    for (const flags of ["--all", "-b attic", "-b attic --all -t old", "-b x -b attic --all"]) {
      expect((await run(`forget ${flags}`)).code).toBe(1);
    }
    expect((await run("forget -b attic -t old --session-id", [""])).code).toBe(1);
    expect((await run("forget -b attic -t old")).stdout).toBe("Forgot 1 memory in bank attic.\n");
    expect(await textsIn("attic")).toEqual(["Two."]);
    const all = await run("forget -b attic --all --json");
    expect(JSON.parse(all.stdout)).toEqual({ deleted_count: 1, degraded: [] });
  });
});

describe("failures", () => {
  it("show the server's message with no stack", async () => {
    const result = await run("recall kiln --effort huge");
    expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(/^error: effort.*\n$/) });
  });

  it("say how to start a server when nothing answers", async () => {
    const server = createServer().listen(0, "127.0.0.1");
    await once(server, "listening");
    const url = `http://127.0.0.1:${z.object({ port: z.number() }).parse(server.address()).port}`;
    await once(server.close(), "close");
    const result = await runCli(["recall", "kiln", "--url", url], { cwd });
    expect(result.code).toBe(1);
    expect(result.stderr).toContain(`nothing answers at ${url}. Start a server with`);
  });
});
