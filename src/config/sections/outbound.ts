import { z } from "zod";
import { providerName } from "./providers.js";

const text = z.string().trim().min(1);
const headers = z.record(z.string(), z.string());

/** These say what a provider would, so they cannot be set beside one. */
const builtInKeys = {
  proxy_url: text.optional(),
  proxy_username: text.optional(),
  proxy_password: z.string().min(1).optional(),
  proxy_headers: headers.optional(),
  no_proxy: z.array(text).min(1).optional(),
  ca_file: text.optional(),
  headers: headers.optional(),
  header_hosts: z.array(text).min(1).optional(),
};

const outboundFields = z.strictObject({
  ...builtInKeys,
  proxy_loopback: z.boolean().default(false),
  provider: providerName([]).optional(),
  config: z.record(z.string(), z.unknown()).default({}),
});

export type OutboundSettings = z.output<typeof outboundFields>;

function findProblem(settings: OutboundSettings): [key: string, problem: string] | undefined {
  const builtIn = Object.keys(settings).find((key) => Object.hasOwn(builtInKeys, key));
  if (settings.provider !== undefined && builtIn !== undefined) {
    return [builtIn, "cannot be set beside provider, which gives these settings"];
  }
  if (settings.provider === undefined && Object.keys(settings.config).length > 0) {
    return ["config", "has no effect until provider is set"];
  }
  if (settings.proxy_password !== undefined && settings.proxy_username === undefined) {
    return ["proxy_password", "needs proxy_username"];
  }
  if (settings.header_hosts !== undefined && settings.headers === undefined) {
    return ["header_hosts", "has no effect until headers is set"];
  }
  const credentials = [
    settings.proxy_url?.includes("@"),
    settings.proxy_username !== undefined,
    Object.keys(settings.proxy_headers ?? {}).some((name) => /^proxy-authorization$/i.test(name)),
  ];
  if (credentials.filter(Boolean).length > 1) {
    return ["proxy_url", "takes credentials once: in the URL, proxy_username or proxy_headers"];
  }
  return undefined;
}

/** How outbound HTTP requests leave. docs/outbound.md describes the keys. */
export const outboundKeys = {
  outbound_transport: outboundFields
    .superRefine((settings, context) => {
      const problem = findProblem(settings);
      if (problem !== undefined) {
        context.addIssue({ code: "custom", path: [problem[0]], message: problem[1] });
      }
    })
    .prefault({}),
};
