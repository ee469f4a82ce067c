// Does for rendered objects what cert-manager and the kubelet would, with folders and variables.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { type CertificateRequest, issueCertificate } from "../../src/cli/certs/issue.js";
import { DAY_MS } from "../support/certificates.js";
import { scratchFolder } from "../support/scratch.js";
import type { Identity } from "./caller.js";
import type { Pod, Resource } from "./chart.js";

type Entries = Readonly<Record<string, string>>;

/** The contents of each Secret, by its name. */
export type Secrets = Readonly<Record<string, Entries>>;

const certificateSchema = z.object({
  secretName: z.string(),
  commonName: z.string(),
  isCA: z.boolean().default(false),
  dnsNames: z.array(z.string()).default([]),
  uris: z.array(z.string()).default([]),
  usages: z.array(z.string()).default([]),
  issuerRef: z.object({ name: z.string() }),
});

const issuerSchema = z.object({ ca: z.object({ secretName: z.string() }).optional() });

function need<Value>(value: Value | undefined, description: string): Value {
  if (value === undefined) {
    throw new Error(`${description} does not exist at this point.`);
  }
  return value;
}

function lookUp(resources: readonly Resource[], kind: string, name: string): Resource {
  const found = resources.find((each) => each.kind === kind && each.metadata.name === name);
  return need(found, `The ${kind} ${name}`);
}

function readSecret(secrets: Secrets, name: string): Entries {
  return need(secrets[name], `The Secret ${name}`);
}

/** What a pod that mounts this Secret of cert-manager's would call with. */
export function identityIn(secrets: Secrets, name: string): Required<Identity> {
  const {
    "ca.crt": ca = "",
    "tls.crt": cert = "",
    "tls.key": key = "",
  } = readSecret(secrets, name);
  return { ca, cert, key };
}

function toRequest(spec: z.output<typeof certificateSchema>): CertificateRequest {
  const leafRole = spec.usages.includes("client auth") ? "client" : "server";
  return {
    role: spec.isCA ? "authority" : leafRole,
    commonName: spec.commonName,
    names: [
      ...spec.dnsNames.map((value) => ({ type: "dns", value }) as const),
      ...spec.uris.map((value) => ({ type: "url", value }) as const),
    ],
    expiresAt: Date.now() + DAY_MS,
  };
}

/** The Secret of each Certificate, signed by the Issuer that it names. */
export async function issueCertificates(resources: readonly Resource[]): Promise<Secrets> {
  const specs = resources
    .filter(({ kind }) => kind === "Certificate")
    .map(({ spec }) => certificateSchema.parse(spec))
    .toSorted((first, second) => Number(second.isCA) - Number(first.isCA));
  const secrets: Record<string, Entries> = {};
  for (const spec of specs) {
    const { ca } = issuerSchema.parse(lookUp(resources, "Issuer", spec.issuerRef.name).spec);
    const authority = ca && identityIn(secrets, ca.secretName);
    const { cert, key } = await issueCertificate(toRequest(spec), authority);
    secrets[spec.secretName] = {
      "tls.crt": cert,
      "tls.key": key,
      "ca.crt": authority?.cert ?? cert,
    };
  }
  return secrets;
}

function readVolume(pod: Pod, name: string, resources: readonly Resource[], secrets: Secrets) {
  const found = pod.spec.volumes.find((volume) => volume.name === name);
  const { configMap, secret } = need(found, `The volume ${name}`);
  if (configMap !== undefined) {
    return lookUp(resources, "ConfigMap", configMap.name).data ?? {};
  }
  return secret === undefined ? {} : readSecret(secrets, secret.secretName);
}

/**
 * Writes a pod's volumes to a scratch folder, and gives its container's variables. Paths under
 * /etc/astrocyte are moved to that folder. Throws if the pod needs an object that is not given.
 */
export function preparePod(pod: Pod, resources: readonly Resource[], secrets: Secrets): Entries {
  const root = scratchFolder();
  const relocate = (text: string): string => text.replaceAll("/etc/astrocyte", `${root}$&`);
  const [container] = pod.spec.containers;
  for (const { name, mountPath } of container.volumeMounts) {
    mkdirSync(join(root, mountPath), { recursive: true });
    for (const [file, text] of Object.entries(readVolume(pod, name, resources, secrets))) {
      writeFileSync(join(root, mountPath, file), relocate(text));
    }
  }
  const variables: Record<string, string> = {};
  for (const { secretRef } of container.envFrom) {
    Object.assign(variables, readSecret(secrets, secretRef.name));
  }
  for (const { name, value, valueFrom } of container.env) {
    const source = valueFrom?.secretKeyRef;
    const text = source === undefined ? value : readSecret(secrets, source.name)[source.key];
    variables[name] = relocate(need(text, `The value of ${name}`));
  }
  return variables;
}
