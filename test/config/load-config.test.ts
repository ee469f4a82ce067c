// biome-ignore-all lint/suspicious/noTemplateCurlyInString: ${VAR} is the syntax under test.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { type Flags, type LoadedConfig, loadConfig } from "../../src/config/load-config.js";
import { parseConfig } from "../../src/config/schema.js";
import type { Environment } from "../../src/config/substitute.js";
import { StartupError } from "../../src/errors/startup-error.js";

const startFolder = process.cwd();

beforeEach(() => {
  process.chdir(mkdtempSync(join(tmpdir(), "astrocyte-config-")));
});

afterEach(() => {
  const folder = process.cwd();
  process.chdir(startFolder);
  rmSync(folder, { recursive: true });
});

function load(yaml: string | Buffer, env: Environment = {}, overrides: Flags = {}): LoadedConfig {
  writeFileSync("astrocyte.yaml", yaml);
  return loadConfig({ env, overrides });
}

function refusalOf(...args: Parameters<typeof load>): string {
  try {
    load(...args);
  } catch (error) {
    if (error instanceof StartupError) {
      return error.message;
    }
    throw error;
  }
  throw new Error("The configuration was accepted");
}

describe("the file", () => {
  test("is optional, and may be empty or have empty sections", () => {
    const defaults = loadConfig({ env: {} });
    expect(defaults.config).toMatchObject({
      deployment: { host: "127.0.0.1", port: 8080, shutdown_grace_seconds: 10 },
      data_dir: ".astrocyte",
      embedding_provider: "local",
    });
    expect(load("# nothing\n")).toEqual(defaults);
    expect(load("deployment:\nllm_provider:\nllm_provider_config:\n")).toEqual(defaults);
  });

  test("is the one named, else the variable's, else the working folder's", () => {
    for (const name of ["named", "variable", "astrocyte"]) {
      writeFileSync(`${name}.yaml`, `data_dir: ${name}`);
    }
    const env = { ASTROCYTE_CONFIG_PATH: "variable.yaml" };
    expect(loadConfig({ file: "named.yaml", env }).config.data_dir).toBe("named");
    expect(loadConfig({ env }).config.data_dir).toBe("variable");
    expect(loadConfig({ env: {} }).config.data_dir).toBe("astrocyte");
  });

  test("must be readable once it is named", () => {
    expect(() => loadConfig({ file: "a.yaml", env: {} })).toThrow("a.yaml does not exist");
    expect(() => loadConfig({ env: { ASTROCYTE_CONFIG_PATH: "b.yaml" } })).toThrow("b.yaml");
    expect(() => loadConfig({ file: ".", env: {} })).toThrow("cannot be read");
  });

  test.each(["utf8", "utf16le"] as const)("may be %s with a BOM and CRLF", (encoding) => {
    const bytes = Buffer.from("\ufeffdata_dir: données\r\ndeployment:\r\n  port: 1\r\n", encoding);
    expect(load(bytes).config).toMatchObject({ data_dir: "données", deployment: { port: 1 } });
  });

  test("may end its lines with CR alone", () => {
    expect(load("# Settings\rdata_dir: a\r").config.data_dir).toBe("a");
  });

  test.each([
    ["deployment: {prot: 1}", "deployment.prot is not a known key. Did you mean port?"],
    ["dataDir: a", "Did you mean data_dir?"],
    ["port: 1", "Did you mean deployment.port?"],
    ["zzz: 1", "The keys here are deployment, data_dir"],
    ["__proto__: {a: 1}", "__proto__ is not a known key"],
    ["data_dir: a\ndata_dir: b", "line 2, column 1: data_dir is set twice"],
    ["deployment:\n\tport: 1", "line 2, column 1: not valid YAML: indent with spaces"],
    ["data_dir: a\n---\ndata_dir: b", "a second document"],
    ["deployment: &a {host: *a}", "circular"],
    ["- a", "must be a mapping"],
    ["deployment: 5", "astrocyte.yaml: deployment must be a mapping"],
    ["deployment: {shutdown_grace_seconds: .inf}", "shutdown_grace_seconds must be a number"],
    ["recall_min_relevance: 25", "recall_min_relevance must be at most 1"],
    ["data_dir: ''", "data_dir must not be empty"],
    ["vector_store: other", "vector_store must be embedded or sqlite"],
    ["observability: {log_level: loud}", "log_level must be debug or info"],
    ["llm_provider_config: {model: m}", "has no effect until llm_provider is set"],
    [Buffer.from("data_dir: é", "latin1"), "not valid UTF-8 at line 1"],
  ])("%j is refused with its cause", (yaml, message) => {
    const refusal = refusalOf(yaml, {}, { port: 0 });
    expect(refusal).toContain(message);
    expect(refusal).toContain("astrocyte.yaml");
  });

  test.each([
    "deployment: {port: hunter2}",
    "llm_provider: hunter2",
    "deployment: {api_key:hunter2}",
    'data_dir: "hunter2',
    "data_dir: a: hunter2",
    "data_dir: *hunter2",
    "data_dir: !hunter2",
    "data_dir: |hunter2",
    "data_dir: '${hunter2'",
    "data_dir: hunter2\ndata_dir: hunter2",
    "deployment: {port: '${SECRET}'}",
  ])("the error for %j does not show the value", (yaml) => {
    expect(refusalOf(yaml, { SECRET: "hunter2" })).not.toContain("hunter2");
  });
});

describe("references", () => {
  test.each([
    ["${A}", "one"],
    ["x${A}/${A}", "xone/one"],
    ["${UNSET:-http://b:1}", "http://b:1"],
    ["${EMPTY:-b}", "b"],
    ["x${EMPTY}", "x"],
    ["${UNSET:-}", ".astrocyte"],
    ["$${UNSET}", "${UNSET}"],
    ["pa$$word$A", "pa$$word$A"],
    ["a # ${UNSET}", "a"],
    ["${DIGITS}", "012345"],
    ["${YAML}", "a\nllm_provider: openai # ${A} $&"],
  ])("%s gives %j", (written, value) => {
    const env = { A: "one", EMPTY: "", DIGITS: "012345", YAML: value };
    expect(load(`data_dir: ${written}`, env).config).toEqual(parseConfig({ data_dir: value }));
  });

  test("work for numbers, and unquoted inside braces", () => {
    const { config } = load("deployment: {port: ${P}, host: ${H:-localhost}}", { P: "9000" });
    expect(config.deployment).toMatchObject({ port: 9000, host: "localhost" });
  });

  test("that are unset are all named, with their keys", () => {
    const refusal = refusalOf("data_dir: ${A}\ndeployment:\n  host: ${constructor}");
    expect(refusal).toContain("data_dir needs the environment variable A");
    expect(refusal).toContain("deployment.host needs the environment variable constructor");
  });

  test.each(["${}", "${A-b}", "${A:-${B}}"])("%s is malformed", (written) => {
    expect(refusalOf(`data_dir: ${written}`, { A: "a", B: "b" })).toContain("malformed reference");
  });
});

describe("the environment", () => {
  test("comes after flags and before the file", () => {
    const yaml = "data_dir: file\ndeployment: {host: file, port: 1, shutdown_grace_seconds: 3}";
    const env = { ASTROCYTE_HOST: "env", ASTROCYTE_PORT: "2", ASTROCYTE_DATA_DIR: "" };
    expect(load(yaml, env, { port: 0 }).config).toMatchObject({
      data_dir: "file",
      deployment: { host: "env", port: 0, shutdown_grace_seconds: 3 },
    });
  });

  test("can set any key", () => {
    const { config, warnings } = load("", {
      ASTROCYTE_DATA_DIR: "2024",
      ASTROCYTE_RECALL_MIN_RELEVANCE: "0.5",
      ASTROCYTE_DEPLOYMENT__SHUTDOWN_GRACE_SECONDS: "30",
      ASTROCYTE_LOG_LEVEL: "WARNING",
      ASTROCYTE_MODEL_DIR: "models",
      ASTROCYTE_LLM_PROVIDER: "openai",
      ASTROCYTE_LLM_PROVIDER_CONFIG__API_KEY: "12345",
      ASTROCYTE_LLM_PROVIDER_CONFIG: '{"model":"m"}',
    });
    expect(warnings).toEqual([]);
    expect(config).toMatchObject({
      data_dir: "2024",
      recall_min_relevance: 0.5,
      deployment: { shutdown_grace_seconds: 30 },
      observability: { log_level: "warn" },
      embedding_provider_config: { model_dir: "models" },
      llm_provider_config: { model: "m", api_key: "12345" },
    });
  });

  test.each([
    ["JSON", "json", 0],
    ["1", "json", 0],
    ["yes", "json", 0],
    ["false", "text", 0],
    ["pretty", "text", 1],
  ])("ASTROCYTE_LOG_FORMAT=%s means %s", (value, format, warningCount) => {
    const { config, warnings } = load("", { ASTROCYTE_LOG_FORMAT: value });
    expect(config.observability.log_format).toBe(format);
    expect(warnings).toHaveLength(warningCount);
  });

  test("a bad value is blamed on its variable or flag", () => {
    expect(refusalOf("deployment: {port: 1}", { ASTROCYTE_PORT: "http" })).toBe(
      "ASTROCYTE_PORT: deployment.port must be a number",
    );
    expect(refusalOf("", {}, { port: 70_000 })).toBe(
      "--port: deployment.port must be at most 65535",
    );
  });

  test("what Kubernetes, the CLI, tests and the file use draws no warning", () => {
    const { config, warnings } = load("data_dir: ${ASTROCYTE_HOME}", {
      ASTROCYTE_PORT: "tcp://10.0.0.1:80",
      ASTROCYTE_PORT_80_TCP_ADDR: "10.0.0.1",
      ASTROCYTE_SERVICE_HOST: "10.0.0.1",
      ASTROCYTE_SERVICE_PORT_GRPC: "80",
      ASTROCYTE_DB_PORT: "tcp://10.0.0.2:5432",
      ASTROCYTE_DB_PORT_5432_TCP: "tcp://10.0.0.2:5432",
      ASTROCYTE_URL: "http://localhost:1",
      ASTROCYTE_TEST_REQUIRE_TOOLS: "1",
      ASTROCYTE_HOME: "home",
    });
    expect(config.deployment.port).toBe(8080);
    expect(warnings).toEqual([]);
  });

  test("a variable that has no effect draws a warning", () => {
    const { config, warnings } = load("embedding_provider: openai", {
      ASTROCYTE_DEPLOYMENT__PROT: "1",
      ASTROCYTE_MODEL_DIR: "models",
    });
    expect(config.embedding_provider_config).toEqual({});
    expect(warnings).toEqual([
      expect.stringContaining("Did you mean ASTROCYTE_DEPLOYMENT__PORT?"),
      expect.stringContaining("ASTROCYTE_MODEL_DIR is ignored"),
    ]);
  });
});
