import type { HttpClient } from "../../spi/outbound.js";
import type { EndpointOptions } from "./options.js";

/** How requests leave the process. */
export type Transport = Pick<HttpClient, "fetch">;

/** The options that OpenAI's and Anthropic's clients have in common. */
interface SdkSettings {
  readonly apiKey: string;
  readonly fetch: Transport["fetch"];
  readonly fetchOptions: { readonly redirect: "manual" };
  readonly maxRetries: 0;
  readonly timeout: number;
  readonly logLevel: "off";
}

/** The longest that a timer can wait. An SDK's own ten minutes would cut `timeout_seconds` short. */
const NO_TIMEOUT_MS = 2 ** 31 - 1;

/** Creates an SDK client that knows only what the configuration says, and never retries. */
export function createSdkClient<Client>(
  options: EndpointOptions,
  transport: Transport,
  construct: (settings: SdkSettings) => Client,
): Client {
  // The constructors read variables, and no option turns off OPENAI_ or ANTHROPIC_CUSTOM_HEADERS.
  const environment = process.env;
  process.env = {};
  try {
    return construct({
      // With no key, OpenAI's client throws, and Anthropic's looks for one in the user's files.
      apiKey: options.api_key ?? "unused",
      fetch: transport.fetch,
      fetchOptions: { redirect: "manual" },
      // An SDK waits for as long as the endpoint asks.
      maxRetries: 0,
      timeout: NO_TIMEOUT_MS,
      logLevel: "off",
    });
  } finally {
    process.env = environment;
  }
}
