import { homedir } from "node:os";
import { isAbsolute, join, resolve } from "node:path";
import { describeError } from "../../errors/describe-error.js";
import type { HttpClient } from "../../spi/outbound.js";
import type { Logger } from "../../telemetry/logger.js";
import { DEFAULT_MODEL, type PinnedFile } from "./default-model.js";
import { type DownloadProgress, download } from "./download.js";
import { type HashedFile, hashFile, type ModelFiles } from "./model-files.js";

const DEFAULT_ENDPOINT = "https://huggingface.co";

type Environment = Readonly<Record<string, string | undefined>>;

/** What the local embedder needs from its host. */
export interface OnnxContext {
  /** Read for HF_ENDPOINT and XDG_CACHE_HOME. */
  readonly env: Environment;
  readonly logger: Logger;
  readonly onDownloadProgress?: (progress: DownloadProgress) => void;
  /** Carries the download. */
  readonly fetch: HttpClient["fetch"];
}

/** The folder in which the default model is cached. It is laid out as `model_dir` expects. */
export function cachedModelFolder(cacheDir: string | undefined, env: Environment): string {
  // The XDG specification says to disregard an empty or relative value.
  const xdgHome = env.XDG_CACHE_HOME ?? "";
  const cacheHome = isAbsolute(xdgHome) ? xdgHome : join(homedir(), ".cache");
  return resolve(cacheDir ?? join(cacheHome, "astrocyte", "models"), DEFAULT_MODEL.name);
}

function urlOf(file: PinnedFile, env: Environment): string {
  const endpoint = env.HF_ENDPOINT || DEFAULT_ENDPOINT;
  const url = URL.canParse(endpoint) ? new URL(endpoint) : undefined;
  // The value is not repeated in the message, since it may hold a password.
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search) {
    throw new Error("HF_ENDPOINT must be an http or https URL with no user, password or query");
  }
  const base = url.origin + url.pathname.replace(/\/+$/, "");
  return `${base}/${DEFAULT_MODEL.repository}/resolve/main/${file.path}`;
}

async function ensureFile(
  file: PinnedFile,
  folder: string,
  context: OnnxContext,
  signal: AbortSignal,
): Promise<HashedFile> {
  const path = join(folder, file.path);
  const found = await hashFile(path).catch(() => undefined);
  if (found === file.sha256) {
    return { path, sha256: found };
  }
  if (found !== undefined) {
    context.logger.warn({ path }, "A cached model file is corrupt, and will be downloaded again");
  }
  const url = urlOf(file, context.env);
  try {
    const { fetch, onDownloadProgress: onProgress } = context;
    await download({ url, file, destination: path, signal, fetch, onProgress });
  } catch (error) {
    signal.throwIfAborted();
    throw new Error(
      `could not download ${url} to ${folder}: ${describeError(error)}. Check the network and that cache_dir is writable, set HF_ENDPOINT to a mirror, or set model_dir to a folder that holds the model`,
    );
  }
  return { path, sha256: file.sha256 };
}

/** Returns the default model's files, downloading those that are missing or corrupt. */
export async function ensureCachedModel(
  folder: string,
  context: OnnxContext,
  signal: AbortSignal,
): Promise<ModelFiles> {
  return {
    tokenizer: await ensureFile(DEFAULT_MODEL.tokenizer, folder, context, signal),
    weights: await ensureFile(DEFAULT_MODEL.weights, folder, context, signal),
  };
}
