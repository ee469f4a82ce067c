import { type APIError, type ClientOptions, OpenAI } from "openai";
import type { HttpClient } from "../../spi/outbound.js";
import type { ConnectionOptions } from "./options.js";

/** How requests leave the process. */
export type Transport = Pick<HttpClient, "fetch">;

/** The longest that a timer can wait. The SDK's own ten minutes would cut `timeout_seconds` short. */
const NO_TIMEOUT_MS = 2 ** 31 - 1;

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
  // The constructor reads OPENAI_* variables, and no option turns off OPENAI_CUSTOM_HEADERS.
  const environment = process.env;
  process.env = {};
  try {
    return new CompatibleClient({
      ...addressing(options),
      // The SDK insists on a key, even when the header that would carry it is removed.
      apiKey: options.api_key ?? "unused",
      fetch: transport.fetch,
      fetchOptions: { redirect: "manual" },
      // Its waits cannot be cancelled, and last as long as the endpoint asks.
      maxRetries: 0,
      timeout: NO_TIMEOUT_MS,
      logLevel: "off",
    });
  } finally {
    process.env = environment;
  }
}
