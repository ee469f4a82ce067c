import { randomUUID } from "node:crypto";
import { mkdir } from "node:fs/promises";
import { isIP } from "node:net";
import { dirname } from "node:path";
import { describeError } from "../../errors/describe-error.js";
import { CommandError } from "../command-error.js";
import { print, printNote } from "../output/terminal.js";
import { isTaken, type PairPaths, pathsOf, readAuthority, writePair } from "./folder.js";
import { formatInstructions } from "./instructions.js";
import { type CertificateRequest, type Issued, issueCertificate } from "./issue.js";
import { type ClientName, parseClient } from "./names.js";

export interface CertsOptions {
  readonly dir: string;
  readonly host?: readonly string[];
  readonly client?: readonly ClientName[];
  readonly days: number;
  readonly force?: boolean;
}

interface Planned {
  readonly paths: PairPaths;
  readonly request: CertificateRequest;
}

const DAY_MS = 86_400_000;

/** Longer than any certificate that it signs. */
const AUTHORITY_DAYS = 3650;

const LOOPBACK_HOSTS = ["localhost", "127.0.0.1", "::1"];

function planServer({ dir, host = [] }: CertsOptions, expiresAt: number): Planned {
  const names = [...new Set([...LOOPBACK_HOSTS, ...host])].map(
    (value) => ({ type: isIP(value) === 0 ? "dns" : "ip", value }) as const,
  );
  const request = { role: "server", commonName: "astrocyte", names, expiresAt } as const;
  return { paths: pathsOf(dir, "server"), request };
}

function planClient(dir: string, { name, spiffeId }: ClientName, expiresAt: number): Planned {
  const names = [{ type: "url", value: spiffeId } as const];
  const request = { role: "client", commonName: name, names, expiresAt } as const;
  return { paths: pathsOf(dir, name), request };
}

async function create({ paths, request }: Planned, authority?: Issued): Promise<Issued> {
  const issued = await issueCertificate(request, authority);
  try {
    await mkdir(dirname(paths.cert), { recursive: true });
    await writePair(paths, issued);
  } catch (error) {
    throw new CommandError(`cannot write to --dir: ${describeError(error)}`);
  }
  printNote(`Wrote ${paths.cert} and its key.`);
  return issued;
}

function createAuthority(paths: PairPaths): Promise<Issued> {
  // Two CAs in one bundle are easier to tell apart when their names differ.
  const commonName = `Astrocyte development CA ${randomUUID().slice(0, 8)}`;
  const expiresAt = Date.now() + AUTHORITY_DAYS * DAY_MS;
  return create({ paths, request: { role: "authority", commonName, expiresAt } });
}

/** Makes what the folder lacks and what the flags ask for, and says how to use it. */
export async function makeCertificates(options: CertsOptions): Promise<void> {
  const { dir } = options;
  const expiresAt = Date.now() + options.days * DAY_MS;
  const authorityPaths = pathsOf(dir, "ca");
  const hasAuthority = isTaken(authorityPaths);
  const isPartial = hasAuthority && (options.host !== undefined || options.client !== undefined);
  const clients = options.client ?? (isPartial ? [] : [parseClient("client")]);
  const server = planServer(options, expiresAt);
  const needsServer = !isPartial || options.host !== undefined || !isTaken(server.paths);
  const plan = [
    ...(needsServer ? [server] : []),
    ...clients.map((client) => planClient(dir, client, expiresAt)),
  ];
  const clash = plan.find(({ paths }) => isTaken(paths));
  if (clash !== undefined && !options.force) {
    throw new CommandError(
      `${clash.paths.cert} or its key exists. Replace it with --force, or add another with --client.`,
    );
  }
  const authority = await (hasAuthority ? readAuthority : createAuthority)(authorityPaths);
  for (const planned of plan) {
    await create(planned, authority);
  }
  print(formatInstructions(dir, clients));
}
