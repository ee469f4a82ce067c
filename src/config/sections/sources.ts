import { z } from "zod";
import { BANK_ID } from "../../text/bank-id.js";
import { findIdleKey, PRINCIPAL_SLOT, type SourceFields, sourceFields } from "./source-fields.js";
import { isProtectedUrl } from "./tokens.js";

/** A source's id is part of a URL path, a principal and a metric's label. */
const SOURCE_ID = /^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$/;

const REPOSITORY = /^[\w-]+\/(?!\.\.?$)[\w.-]+$/;

/** A key at fault, and the rest of a sentence that starts with it. */
class Problem extends Error {
  constructor(
    readonly key: string,
    problem: string,
  ) {
    super(problem);
  }
}

function demand(condition: boolean, key: string, problem: string): asserts condition {
  if (!condition) {
    throw new Problem(key, problem);
  }
}

function readTarget({
  principal,
  target_bank: bank,
  target_bank_template: template,
}: SourceFields) {
  const target = bank ?? template;
  demand(target !== undefined, "target_bank", "or target_bank_template is required");
  if (template !== undefined) {
    const key = "target_bank_template";
    demand(bank === undefined, key, "cannot be set beside target_bank");
    const isWellFormed = BANK_ID.test(template.replaceAll(PRINCIPAL_SLOT, "x"));
    demand(isWellFormed, key, `must be a bank id, whose only placeholder is ${PRINCIPAL_SLOT}`);
  }
  return { principal, target };
}

function readWebhook({ auth }: SourceFields) {
  const { type = "hmac", secret, header = "X-Astrocyte-Signature" } = auth;
  demand(type === "hmac" || type === "none", "auth.type", "must be hmac or none for a webhook");
  if (type === "none") {
    const [idle] = Object.keys(auth).filter((key) => key !== "type");
    demand(idle === undefined, `auth.${idle}`, "has no effect while auth.type is none");
    return { type: "webhook", signing: undefined } as const;
  }
  demand(secret !== undefined, "auth.secret", "is required, unless auth.type is none");
  const { timestamp_header: timestampHeader, tolerance_seconds: toleranceSeconds } = auth;
  demand(
    toleranceSeconds === undefined || timestampHeader !== undefined,
    "auth.tolerance_seconds",
    "has no effect until auth.timestamp_header is set",
  );
  const secrets = auth.previous_secret === undefined ? [secret] : [secret, auth.previous_secret];
  const signing = { secrets, header, timestampHeader, toleranceSeconds: toleranceSeconds ?? 300 };
  return { type: "webhook", signing } as const;
}

function readPoll(fields: SourceFields) {
  const { driver = "github", url = "https://api.github.com", path = "", auth } = fields;
  demand(driver === "github", "driver", "must be github, the only driver that polls");
  demand(REPOSITORY.test(path), "path", "must name a repository, as owner/name");
  const { protocol, username, password, search } = new URL(url);
  demand(
    /^https?:$/.test(protocol) && `${username}${password}${search}` === "",
    "url",
    "must be an http:// or https:// URL with no user, password or query",
  );
  const { token, type = "bearer" } = auth;
  demand(type === "bearer" || type === "token", "auth.type", "must be bearer or token, or unset");
  demand(token !== undefined || auth.type === undefined, "auth.token", "is required");
  demand(
    token === undefined || isProtectedUrl(url),
    "url",
    "must be https://, or on loopback, since auth.token is sent to it",
  );
  const intervalSeconds = fields.interval_seconds ?? 300;
  return { type: "poll", driver, url, repository: path, token, intervalSeconds } as const;
}

function decodeCredential(encoded: string): string | undefined {
  try {
    return decodeURIComponent(encoded) || undefined;
  } catch {
    throw new Problem("url", "must have its user and password percent-encoded");
  }
}

function readRedisServer({ url, auth, tls }: SourceFields) {
  demand(url !== undefined, "url", "is required");
  const { protocol, hostname, port, pathname, search, hash, username, password } = new URL(url);
  demand(
    /^rediss?:$/.test(protocol) && hostname !== "" && /^\/?\d*$/.test(pathname + search + hash),
    "url",
    "must have the form redis://HOST:PORT/DATABASE, or rediss:// for TLS",
  );
  demand(
    tls === undefined || protocol === "rediss:",
    "tls",
    "has no effect until url is rediss://",
  );
  demand(
    (tls?.cert_file === undefined) === (tls?.key_file === undefined),
    "tls.cert_file",
    "and key_file go together",
  );
  demand(username === "" || auth.username === undefined, "auth.username", "is in url already");
  demand(password === "" || auth.password === undefined, "auth.password", "is in url already");
  const server = {
    host: hostname.replace(/^\[|\]$/g, ""),
    port: Number(port || 6379),
    database: Number(pathname.slice(1)),
    username: auth.username ?? decodeCredential(username),
    password: auth.password ?? decodeCredential(password),
    tls: protocol === "rediss:" ? (tls ?? {}) : undefined,
  };
  const hasPassword = server.username === undefined || server.password !== undefined;
  demand(hasPassword, "auth.password", "is required with a user name");
  return server;
}

function readStream(fields: SourceFields) {
  const { driver = "redis", topic, consumer_group: group = "astrocyte", path: consumer } = fields;
  demand(driver === "redis", "driver", "must be redis: Kafka and other brokers are not supported");
  demand(topic !== undefined, "topic", "is required, and is the key of the stream");
  const deadLetterTopic = fields.dead_letter_topic ?? `${topic}:dead`;
  demand(deadLetterTopic !== topic, "dead_letter_topic", "must differ from topic");
  const claimIdleSeconds = fields.claim_idle_seconds ?? 60;
  const stream = { topic, group, consumer, deadLetterTopic, claimIdleSeconds };
  return { type: "stream", driver, server: readRedisServer(fields), ...stream } as const;
}

const READERS = { webhook: readWebhook, poll: readPoll, stream: readStream };

const source = sourceFields.transform((fields, context) => {
  try {
    demand(
      fields.extraction_profile === undefined,
      "extraction_profile",
      "is not supported: chunking follows a message's content_type, and extraction the bank's derivation settings",
    );
    const idle = findIdleKey(fields);
    demand(idle === undefined, idle ?? "", `has no effect on a ${fields.type} source`);
    return { ...readTarget(fields), ...READERS[fields.type](fields) };
  } catch (error) {
    if (!(error instanceof Problem)) {
      throw error;
    }
    context.addIssue({ code: "custom", path: error.key.split("."), message: error.message });
    return z.NEVER;
  }
});

/** One source, checked and with its defaults. `target` is a bank id, or a template of one. */
export type SourceSettings = z.output<typeof source>;
export type WebhookSettings = Extract<SourceSettings, { type: "webhook" }>;
export type PollSettings = Extract<SourceSettings, { type: "poll" }>;
export type StreamSettings = Extract<SourceSettings, { type: "stream" }>;

/** Where memories flow in from. docs/ingest.md describes the keys. */
export const sourceKeys = {
  sources: z
    .record(z.string().regex(SOURCE_ID), source, {
      error: ({ code }) =>
        code === "invalid_key"
          ? "must be named with 1 to 64 characters from A-Z a-z 0-9 . _ -"
          : undefined,
    })
    .default({}),
};
