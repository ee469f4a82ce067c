import { acceptsTokens } from "../../access/authentication/authenticator.js";
import type { Config } from "../../config/schema.js";
import { curlLine } from "../output/curl.js";

const ANY_ADDRESS = /\/\/(0\.0\.0\.0|\[::\]):/;

/** What curl needs besides the call, with shell variables for what only the caller knows. */
function curlFlags(config: Config): string {
  const trust = config.tls === undefined ? "" : ' --cacert "$ASTROCYTE_CA"';
  if (config.tls?.client_ca_file !== undefined) {
    return `${trust} --cert "$ASTROCYTE_CERT" --key "$ASTROCYTE_KEY"`;
  }
  if (config.auth.shared_key !== undefined) {
    return `${trust} -H "X-Api-Key: $ASTROCYTE_API_KEY" -H "X-Astrocyte-Principal: user:$USER"`;
  }
  return acceptsTokens(config) ? `${trust} -H "Authorization: Bearer $ASTROCYTE_TOKEN"` : trust;
}

/** What `serve` prints once it is listening: the address, and calls to try. */
export function formatGreeting(url: string, config: Config): string {
  const reachable = url.replace(ANY_ADDRESS, "//127.0.0.1:");
  const flags = curlFlags(config);
  const call = (method: string, body: object): string => curlLine(reachable, method, body) + flags;
  return [
    `Astrocyte is listening on ${url}`,
    "",
    `Retain a memory, then recall it${flags === "" ? "" : ", with these variables set"}:`,
    call("Retain", { bank_id: "default", content: "Ada moved to Ghent in May." }),
    call("Recall", { bank_id: "default", query: "Where does Ada live?" }),
  ].join("\n");
}
