import { setMaxListeners } from "node:events";
import { create } from "@bufbuild/protobuf";
import {
  type DependencyCheck,
  type DiagnoseRequest,
  type DiagnoseResponse,
  DiagnoseResponseSchema,
} from "../../gen/astrocyte/v1/admin_service_pb.js";
import { readFormatVersion } from "../ledger/format-version.js";
import type { Ledger } from "../ledger/ledger.js";
import { MIGRATIONS } from "../ledger/migrate.js";
import type { Call } from "../memory/use-cases.js";
import type { ModelSource } from "../pipeline/embedding/model-supervisor.js";
import type { Llm } from "../spi/llm.js";
import { checkIndex } from "./check-index.js";
import type { IndexDependencies } from "./dependencies.js";
import { checkDerivations } from "./derivation/check-derivations.js";
import { probe, toCheck } from "./probe.js";
import { checkPlugins } from "./providers/check-plugins.js";

const PROBE_TEXT = "Hello";

async function checkLedger(ledger: Ledger, signal: AbortSignal): Promise<DependencyCheck> {
  async function request(): Promise<string> {
    const version = await ledger.read(readFormatVersion);
    if (version !== MIGRATIONS.length) {
      throw new Error(`it has format version ${version}, and this release ${MIGRATIONS.length}`);
    }
    return `format version ${version}`;
  }
  const remedy = "Check that the database or its disk works, and that all replicas are upgraded.";
  return toCheck("ledger", await probe(request, remedy, signal));
}

async function checkEmbedder(models: ModelSource, signal: AbortSignal): Promise<DependencyCheck> {
  async function request(limited: AbortSignal): Promise<string> {
    const model = models.require();
    await model.embedQuery(PROBE_TEXT, limited);
    return `${model.id}, ${model.dimensions} dimensions`;
  }
  const remedy =
    "Check embedding_provider_config, and that the model's files or endpoint can be had.";
  return toCheck("embedder", await probe(request, remedy, signal));
}

async function checkLlm(llm: Llm, signal: AbortSignal): Promise<DependencyCheck> {
  async function request(limited: AbortSignal): Promise<string> {
    const messages = [{ role: "user", content: PROBE_TEXT }] as const;
    for await (const event of llm.complete({ messages, maxTokens: 1 }, limited)) {
      if (event.type === "end") {
        break;
      }
    }
    return `a window of ${llm.contextWindow} tokens`;
  }
  const remedy = "Check llm_provider_config, and that its endpoint is running.";
  return toCheck("llm", await probe(request, remedy, signal));
}

/** Checks every dependency, and repairs nothing. */
export async function diagnose(
  { ledger, targets, models, llm, inUse }: IndexDependencies,
  { skipDrift }: DiagnoseRequest,
  { signal }: Call,
): Promise<DiagnoseResponse> {
  // All the checks listen at once.
  setMaxListeners(0, signal);
  const checks = await Promise.all([
    checkLedger(ledger, signal),
    ...(models === undefined ? [] : [checkEmbedder(models, signal)]),
    ...targets.map(async (target) =>
      toCheck(target.name, await checkIndex({ ledger, target, skipDrift }, signal)),
    ),
    ...(llm === undefined ? [] : [checkLlm(llm, signal)]),
    ...checkPlugins(inUse, signal),
  ]);
  checks.push(...(llm === undefined ? [] : await checkDerivations(ledger)));
  return create(DiagnoseResponseSchema, { checks, healthy: checks.every((check) => check.ok) });
}
