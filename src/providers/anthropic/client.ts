import { Anthropic, APIConnectionError, APIError } from "@anthropic-ai/sdk";
import { ApiFault, Unreachable } from "../endpoint/api-fault.js";
import { createSdkClient, type Transport } from "../endpoint/sdk-client.js";
import type { AnthropicOptions } from "./options.js";

/** Creates an SDK client that knows only what the configuration says, and never retries. */
export function createClient(options: AnthropicOptions, transport: Transport): Anthropic {
  return createSdkClient(
    options,
    transport,
    (settings) =>
      new Anthropic({
        ...settings,
        // The SDK adds the version, which an address written as for OpenAI already has.
        baseURL: options.api_base.replace(/\/v1\/?$/, ""),
        defaultHeaders: options.api_key === undefined ? { authorization: null } : {},
        // Its spans hold the API's messages, which may quote the prompt.
        openTelemetry: false,
      }),
  );
}

/** Throws an error of the SDK in the terms that all endpoints share. */
export function rethrow(error: unknown): never {
  if (error instanceof APIConnectionError) {
    throw new Unreachable(error);
  }
  if (error instanceof APIError) {
    const { message, status, headers, type, errorCode: code } = error;
    throw new ApiFault({ message, status, headers, type, code });
  }
  throw error;
}
