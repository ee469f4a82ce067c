import { curlLine, shellWord } from "../output/curl.js";
import { pathsOf } from "./folder.js";
import type { ClientName } from "./names.js";

const URL = "https://localhost:8080";

function grantLine({ spiffeId }: ClientName): string {
  return `  - {bank_id: default, principal: "${spiffeId}", permissions: [read, write, forget]}`;
}

/** A block for astrocyte.yaml that lets the clients use the default bank, and calls to try. */
export function formatInstructions(folder: string, clients: readonly ClientName[]): string {
  const authority = pathsOf(folder, "ca");
  const server = pathsOf(folder, "server");
  const lines = [
    "Put this in astrocyte.yaml:",
    "",
    "tls:",
    `  cert_file: ${JSON.stringify(server.cert)}`,
    `  key_file: ${JSON.stringify(server.key)}`,
    `  client_ca_file: ${JSON.stringify(authority.cert)}`,
  ];
  const [first] = clients;
  if (first === undefined) {
    return lines.join("\n");
  }
  const client = pathsOf(folder, first.name);
  const ca = shellWord(authority.cert);
  const identity = `--cert ${shellWord(client.cert)} --key ${shellWord(client.key)}`;
  const memory = { bank_id: "default", content: "Ada moved to Ghent in May." };
  return [
    ...lines,
    "access_control: {enabled: true, default_policy: deny}",
    "access_grants:",
    ...clients.map(grantLine),
    "",
    "Then run `astrocyte serve`, and call it:",
    `${curlLine(URL, "Retain", memory)} --cacert ${ca} ${identity}`,
    `  astrocyte recall 'Where does Ada live?' --ca ${ca} ${identity}`,
  ].join("\n");
}
