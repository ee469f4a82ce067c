import { cachedModelFolder, ensureCachedModel } from "../../src/providers/onnx/model-cache.js";
import { createLogger } from "../../src/telemetry/logger.js";
import { outbound } from "./outbound.js";

let folder: Promise<string> | undefined;

async function fetchModel(): Promise<string> {
  const cached = cachedModelFolder(undefined, process.env);
  const logger = createLogger({ level: "warn", format: "text" });
  await ensureCachedModel(
    cached,
    { env: process.env, fetch: outbound.fetch, logger },
    new AbortController().signal,
  );
  return cached;
}

/** The real model's folder in the ordinary cache, downloaded if need be. It suits `model_dir`. */
export function modelFolder(): Promise<string> {
  folder ??= fetchModel();
  return folder;
}
