/** Text as one word of a POSIX shell. */
export function shellWord(text: string): string {
  return /^[\w./:=@+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** An indented command that calls a method of MemoryService. */
export function curlLine(url: string, method: string, body: object): string {
  const endpoint = `${url}/astrocyte.v1.MemoryService/${method}`;
  return `  curl ${endpoint} -H 'Content-Type: application/json' -d ${shellWord(JSON.stringify(body))}`;
}
