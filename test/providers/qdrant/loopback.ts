import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer, type RequestListener } from "node:http";
import { createServer as createTlsServer, type ServerOptions } from "node:https";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/** Serves on loopback until the test ends, and gives the address. */
export async function listen(listener: RequestListener, tls?: ServerOptions) {
  const server = tls === undefined ? createServer(listener) : createTlsServer(tls, listener);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  const address = server.address();
  const port = typeof address === "object" ? address?.port : undefined;
  return `${tls === undefined ? "http" : "https"}://127.0.0.1:${port}`;
}

/** A reverse proxy that serves `upstream` under `/vec`, and records what passes. */
export async function startProxy(upstream: string | undefined, tls?: ServerOptions) {
  const requests: { line: string; body: string }[] = [];
  const origin = await listen(async (request, response) => {
    const { method, url = "" } = request;
    const body = await text(request);
    requests.push({ line: `${method} ${url}`, body });
    if (!url.startsWith("/vec/")) {
      response.writeHead(404).end();
      return;
    }
    const key = request.headers["api-key"];
    const answer = await fetch(`${upstream?.replace(/\/$/, "")}${url.slice("/vec".length)}`, {
      method,
      headers: { "content-type": "application/json", ...(key && { "api-key": String(key) }) },
      body: body || undefined,
    });
    response.writeHead(answer.status).end(await answer.text());
  }, tls);
  return { url: `${origin}/vec`, requests };
}

/** Makes a private authority, and from it a certificate each for a loopback server and a client. */
export function makeCertificates() {
  const folder = mkdtempSync(join(tmpdir(), "astrocyte-tls-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));

  function issue(name: string, extra = "") {
    const key = `-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ${name}.key`;
    const command = `req -x509 -days 1 -subj /CN=${name} -out ${name}.pem ${key} ${extra}`;
    execFileSync("openssl", command.trim().split(" "), { cwd: folder, stdio: "pipe" });
    return { cert_file: join(folder, `${name}.pem`), key_file: join(folder, `${name}.key`) };
  }

  const signed = "-CA authority.pem -CAkey authority.key -addext basicConstraints=CA:FALSE";
  return {
    ca_file: issue("authority").cert_file,
    server: issue("server", `${signed} -addext subjectAltName=IP:127.0.0.1`),
    client: issue("client", signed),
  };
}
