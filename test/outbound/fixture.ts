import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { createOutbound, type OutboundOptions } from "../../src/outbound/create-outbound.js";
import { createLogger } from "../../src/telemetry/logger.js";
import { makeAuthority, makeServerCertificate } from "../support/certificates.js";
import { makeFolder } from "../support/service.js";

export const authority = await makeAuthority("Private CA");
export const serverTls = await makeServerCertificate(authority);

export function writeFile(content: string | Uint8Array) {
  const folder = makeFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "file"), content);
  return join(folder, "file");
}

export function recordLog() {
  const logs: string[] = [];
  const destination = { write: (line: string) => void logs.push(line) };
  return { logs, logger: createLogger({ level: "debug", format: "json", destination }) };
}

/** A factory for one test. All of its servers are on loopback, so that goes through proxies. */
export function openOutbound(options: Partial<OutboundOptions> = {}) {
  const { logs, logger } = recordLog();
  const outbound = createOutbound({ env: {}, logger, proxiesLoopback: true, ...options });
  onTestFinished(() => outbound.close());
  return { outbound, logs, get: async (url: string) => (await outbound.fetch(url)).text() };
}

export function errorOf(attempt: Promise<unknown>): Promise<Error> {
  return attempt.then(
    () => Promise.reject(new Error("It succeeded")),
    (error) => error,
  );
}
