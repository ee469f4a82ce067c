import { z } from "zod";

/** An hour. Longer is a mistake of units. */
const MAX_TIMEOUT_SECONDS = 3600;
const MAX_PORT = 65_535;

/** The most that macOS takes, and Linux little more. A longer path would be cut short in silence. */
const MAX_SOCKET_PATH_BYTES = 103;

const HOST_AND_PORT = /^(?:\[([\da-f:.]+)\]|([\w.-]+)):(\d+)$/i;
const SOCKET_PATH = /^unix:(?:\/\/)?(\P{Cc}+)$/u;

export type PluginAddress =
  { readonly host: string; readonly port: number } | { readonly path: string };

/** Reads `host:port` or `unix:PATH`. Undefined if it is neither. */
export function parseAddress(text: string): PluginAddress | undefined {
  const path = SOCKET_PATH.exec(text)?.[1];
  if (path !== undefined) {
    return Buffer.byteLength(path) > MAX_SOCKET_PATH_BYTES ? undefined : { path };
  }
  const [, ipv6, name, digits] = HOST_AND_PORT.exec(text) ?? [];
  const host = ipv6 ?? name;
  const port = Number(digits);
  return host !== undefined && port >= 1 && port <= MAX_PORT ? { host, port } : undefined;
}

const text = z.string().min(1);

const tlsSchema = z
  .strictObject({
    ca_file: text.optional(),
    cert_file: text.optional(),
    key_file: text.optional(),
    server_name: text.optional(),
  })
  .refine(
    (tls) => (tls.cert_file === undefined) === (tls.key_file === undefined),
    "must have both cert_file and key_file, or neither",
  );

/** `<kind>_config` for `plugin`. What is left out depends on the kind: see docs/plugins.md. */
export const pluginOptionsSchema = z.strictObject({
  address: z
    .string()
    .trim()
    .refine(
      (address) => parseAddress(address) !== undefined,
      `must be host:port, or unix:PATH with a path of at most ${MAX_SOCKET_PATH_BYTES} bytes`,
    ),
  tls: tlsSchema.optional(),
  timeout_seconds: z.number().positive().max(MAX_TIMEOUT_SECONDS).optional(),
  required: z.boolean().optional(),
});

export type PluginOptions = z.output<typeof pluginOptionsSchema>;
export type PluginTlsOptions = z.output<typeof tlsSchema>;
