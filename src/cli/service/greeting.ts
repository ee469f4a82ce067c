const ANY_ADDRESS = /\/\/(0\.0\.0\.0|\[::\]):/;

function curlLine(url: string, method: string, body: object): string {
  const endpoint = `${url}/astrocyte.v1.MemoryService/${method}`;
  return `  curl ${endpoint} -H 'Content-Type: application/json' -d '${JSON.stringify(body)}'`;
}

/** What `serve` prints once it is listening: the address, and calls to try. */
export function formatGreeting(url: string): string {
  const reachable = url.replace(ANY_ADDRESS, "//127.0.0.1:");
  return [
    `Astrocyte is listening on ${url}`,
    "",
    "Retain a memory, then recall it:",
    curlLine(reachable, "Retain", { bank_id: "default", content: "Ada moved to Ghent in May." }),
    curlLine(reachable, "Recall", { bank_id: "default", query: "Where does Ada live?" }),
  ].join("\n");
}
