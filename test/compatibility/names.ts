import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import type { z } from "zod";
import { createProgram } from "../../src/cli/program.js";
import { SHORT_NAMES } from "../../src/config/environment.js";
import { configSchema } from "../../src/config/schema.js";
import { type Shape, shapeOf } from "../../src/config/shape.js";
import { databaseOptionsSchema } from "../../src/ledger/postgres/options.js";
import { anthropicOptionsSchema } from "../../src/providers/anthropic/options.js";
import { fileSinkOptionsSchema } from "../../src/providers/files/options.js";
import { neo4jOptionsSchema } from "../../src/providers/neo4j/options.js";
import * as onnx from "../../src/providers/onnx/options.js";
import { opaOptionsSchema } from "../../src/providers/opa/options.js";
import * as openai from "../../src/providers/openai/options.js";
import { pluginOptionsSchema } from "../../src/providers/plugin/options.js";
import * as postgres from "../../src/providers/postgres/options.js";
import { qdrantOptionsSchema } from "../../src/providers/qdrant/options.js";
import { connectHttp } from "../server/mcp/mcp-client.js";
import { DOCUMENT } from "../server/rest/rest-client.js";
import { startTestService } from "../support/service.js";
import { FIXTURES } from "./stored-format.js";

export const NAMES_FILE = join(FIXTURES, "names.txt");

const SECTIONS: Record<string, z.ZodType> = {
  config: configSchema,
  "config of the database": databaseOptionsSchema,
  "config of anthropic": anthropicOptionsSchema,
  "config of a file sink": fileSinkOptionsSchema,
  "config of neo4j": neo4jOptionsSchema,
  "config of the local embedder": onnx.onnxOptionsSchema,
  "config of the local reranker": onnx.onnxRerankerOptionsSchema,
  "config of opa": opaOptionsSchema,
  "config of the openai llm": openai.openaiLlmOptionsSchema,
  "config of the openai embedder": openai.openaiEmbedderOptionsSchema,
  "config of the litellm llm": openai.litellmLlmOptionsSchema,
  "config of the litellm embedder": openai.litellmEmbedderOptionsSchema,
  "config of a plugin": pluginOptionsSchema,
  "config of pgvector": postgres.pgvectorOptionsSchema,
  "config of postgres keywords": postgres.postgresKeywordOptionsSchema,
  "config of qdrant": qdrantOptionsSchema,
};

const UNDESCRIBED_ROUTES = [
  ...["/live", "/health", "/health/live", "/health/ingest", "/healthz"].map(
    (path) => `GET ${path}`,
  ),
  "GET /metrics",
  "GET /openapi.json",
  "POST /mcp",
];

/** Each key under a shape, and each word that one may be set to. `*` is any name or index. */
function listKeys(shape: Shape | boolean | Shape["items"], path: string[]): string[] {
  if (typeof shape !== "object" || Array.isArray(shape)) {
    return [];
  }
  const words = shape.enum ?? (shape.const === undefined ? [] : [shape.const]);
  return [
    ...words.map((word) => `${path.join(".")} = ${word}`),
    ...(shape.anyOf ?? shape.oneOf ?? []).flatMap((option) => listKeys(option, path)),
    ...listKeys(shape.items ?? shape.additionalProperties, [...path, "*"]),
    ...Object.entries(shape.properties ?? {}).flatMap(([key, child]) => [
      [...path, key].join("."),
      ...listKeys(child, [...path, key]),
    ]),
  ];
}

function listCommands(command: Command, words: string): string[] {
  const flags = command.options.flatMap(({ short, long }) => [short ?? [], long ?? []].flat());
  return [
    `command: ${words}`,
    ...flags.map((flag) => `command: ${words} ${flag}`),
    ...command.options.flatMap(({ envVar }) => (envVar ? [`variable: ${envVar}`] : [])),
    ...command.commands.flatMap((child) =>
      [child.name(), ...child.aliases()].flatMap((name) => listCommands(child, `${words} ${name}`)),
    ),
  ];
}

async function listRoutes(url: string) {
  const described = Object.entries<object>(DOCUMENT.paths).flatMap(([path, operations]) =>
    Object.keys(operations).map((method) => `${method.toUpperCase()} ${path}`),
  );
  const served: string[] = [];
  for (const route of [...described, ...UNDESCRIBED_ROUTES]) {
    const [method, path = ""] = route.split(" ");
    const response = await fetch(`${url}${path.replace("{source_id}", "form")}`, { method });
    await response.text();
    if (![404, 405].includes(response.status)) {
      served.push(`route: ${route}`);
    }
  }
  return served;
}

async function listTools(url: string) {
  const { tools } = await (await connectHttp(url)).client.listTools();
  return tools.flatMap(({ name, inputSchema }) => [
    `tool: ${name}`,
    ...Object.keys(inputSchema.properties ?? {}).map((argument) => `tool: ${name} ${argument}`),
  ]);
}

/** The names that this build accepts and the protos do not hold, one a line. */
export async function listNames() {
  const sources = { form: { type: "webhook", auth: { type: "none" }, target_bank: "inbox" } };
  const service = await startTestService({
    config: { sources, observability: { prometheus_enabled: true } },
  });
  try {
    const names = [
      ...Object.entries(SECTIONS).flatMap(([section, schema]) =>
        listKeys(shapeOf(schema), []).map((key) => `${section}: ${key}`),
      ),
      ...Object.keys(SHORT_NAMES).map((name) => `variable: ${name}`),
      ...listCommands(createProgram(), "astrocyte"),
      ...(await listRoutes(service.url)),
      ...(await listTools(service.url)),
    ];
    return [...new Set(names)].sort();
  } finally {
    await service.close();
  }
}

/** The released names that are not among `names`. */
export function findLostNames(names: readonly string[]) {
  const released = readFileSync(NAMES_FILE, "utf8").split("\n");
  return released.filter((name) => name !== "" && !names.includes(name));
}
