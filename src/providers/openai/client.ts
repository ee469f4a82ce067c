import { APIConnectionError, APIError, type ClientOptions, OpenAI } from "openai";
import { ApiFault, Unreachable } from "../endpoint/api-fault.js";
import { createSdkClient, type Transport } from "../endpoint/sdk-client.js";
import type { ConnectionOptions } from "./options.js";

class CompatibleClient extends OpenAI {
  /** The SDK discards a body with no `error` key, which is how vLLM and FastAPI explain a refusal. */
  protected override makeStatusError(
    status: number,
    body: object | undefined,
    message: string | undefined,
    headers: Headers,
  ): APIError {
    const isWrapped = typeof body === "object" && body !== null && "error" in body;
    return super.makeStatusError(status, isWrapped ? body : { error: body }, message, headers);
  }
}

/** Classic Azure has the deployment in the path. Its v1 API has it in the body, as OpenAI does. */
function azureAddress(options: ConnectionOptions): string {
  const base = options.api_base.replace(/\/$/, "");
  if (base.endsWith("/v1") || base.includes("/deployments/")) {
    return base;
  }
  const resource = base.replace(/\/openai$/, "");
  return `${resource}/openai/deployments/${encodeURIComponent(options.model)}`;
}

function addressing(options: ConnectionOptions): ClientOptions {
  if (options.api_version !== undefined) {
    return {
      baseURL: azureAddress(options),
      defaultQuery: { "api-version": options.api_version },
      defaultHeaders: { authorization: null, "api-key": options.api_key },
    };
  }
  return {
    baseURL: options.api_base,
    defaultHeaders: options.api_key === undefined ? { authorization: null } : {},
  };
}

/** Creates an SDK client that knows only what the configuration says, and never retries. */
export function createClient(options: ConnectionOptions, transport: Transport): OpenAI {
  return createSdkClient(
    options,
    transport,
    (settings) => new CompatibleClient({ ...settings, ...addressing(options) }),
  );
}

/** Throws an error of the SDK in the terms that all endpoints share. */
export function rethrow(error: unknown): never {
  if (error instanceof APIConnectionError) {
    throw new Unreachable(error);
  }
  throw error instanceof APIError ? new ApiFault(error) : error;
}
