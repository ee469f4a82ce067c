import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createClient } from "@connectrpc/connect";
import { createGrpcTransport, Http2SessionManager } from "@connectrpc/connect-node";
import { stringify } from "yaml";
import { MemoryService } from "../../gen/astrocyte/v1/memory_service_pb.js";
import type { Issued } from "../../src/cli/certs/issue.js";
import {
  makeAuthority,
  makeClientCertificate,
  makeServerCertificate,
} from "../support/certificates.js";
import { modelFolder } from "../support/model.js";
import { spawnServer } from "../support/server-process.js";

const PRINCIPAL = "spiffe://astrocyte.local/scenario";
const LIMITED_BANK = "scenario-limited";

export interface ScenarioServer {
  /** What a scenario program needs in its environment. */
  readonly env: {
    /** `localhost:port` */
    readonly ASTROCYTE_ADDRESS: string;
    readonly ASTROCYTE_CA_FILE: string;
    readonly ASTROCYTE_CERT_FILE: string;
    readonly ASTROCYTE_KEY_FILE: string;
  };
  /** The server's log so far. */
  output(): string;
  /** Ends the server and removes its files. */
  stop(): Promise<void>;
}

/** A bank's limits count only once it exists. */
async function createLimitedBank(baseUrl: string, ca: string, client: Issued): Promise<void> {
  const sessionManager = new Http2SessionManager(baseUrl, {}, { ca, ...client });
  const memory = createClient(MemoryService, createGrpcTransport({ baseUrl, sessionManager }));
  try {
    await memory.retain({ bankId: LIMITED_BANK, content: "This bank has a rate limit." });
  } finally {
    sessionManager.abort();
  }
}

/**
 * Starts the built server, over mTLS and with access control, for an SDK's scenario.
 *
 * The client may read, write and forget in the banks `scenario-*`, and has nothing in `forbidden`.
 * `scenario-limited` holds one memory and allows two recalls a minute, so the third is refused with
 * a retry delay of just under 30 seconds: give that call a shorter deadline, or it waits.
 */
export async function startScenarioServer(): Promise<ScenarioServer> {
  await modelFolder();
  const authority = await makeAuthority("Scenario CA");
  const serverCertificate = await makeServerCertificate(authority);
  const client = await makeClientCertificate(authority, PRINCIPAL);

  const folder = mkdtempSync(join(tmpdir(), "astrocyte-scenario-"));
  const removeFolder = (): void => rmSync(folder, { recursive: true, force: true });
  const write = (name: string, text: string): string => {
    writeFileSync(join(folder, name), text, { mode: 0o600 });
    return join(folder, name);
  };
  const caFile = write("ca.crt", authority.cert);
  const config = {
    tls: {
      cert_file: write("server.crt", serverCertificate.cert),
      key_file: write("server.key", serverCertificate.key),
      client_ca_file: caFile,
    },
    access_control: { enabled: true, default_policy: "deny" },
    access_grants: [
      { bank_id: "scenario-*", principal: PRINCIPAL, permissions: ["read", "write", "forget"] },
    ],
    banks: { [LIMITED_BANK]: { homeostasis: { rate_limits: { recall_per_minute: 2 } } } },
  };

  const args = ["--config", write("astrocyte.yaml", stringify(config))];
  const server = await spawnServer({ args }).catch((error: unknown) => {
    removeFolder();
    throw error;
  });
  const stop = (): Promise<void> => server.stop().finally(removeFolder);
  await createLimitedBank(server.url, authority.cert, client).catch(async (error: unknown) => {
    await stop();
    throw error;
  });
  return {
    env: {
      ASTROCYTE_ADDRESS: `localhost:${new URL(server.url).port}`,
      ASTROCYTE_CA_FILE: caFile,
      ASTROCYTE_CERT_FILE: write("client.crt", client.cert),
      ASTROCYTE_KEY_FILE: write("client.key", client.key),
    },
    output: server.output,
    stop,
  };
}
