import { once } from "node:events";
import { request as forward } from "node:http";
import { createServer } from "node:https";
import { TLSSocket } from "node:tls";
import { onTestFinished } from "vitest";
import type { Issued } from "../../src/cli/certs/issue.js";
import { makeServerCertificate } from "../support/certificates.js";
import { freePort } from "../support/servers/local-process.js";

/** Where Istio's proxy connects to its own pod from. */
const SIDECAR_ADDRESS = "127.0.0.6";

/** A stand-in for Istio's proxy: it demands mTLS, and appends the caller to the header. */
export async function startSidecar(upstream: string, authority: Issued): Promise<string> {
  const tls = {
    ...(await makeServerCertificate(authority)),
    ca: authority.cert,
    requestCert: true,
  };
  const server = createServer(tls, (request, response) => {
    const { socket, method } = request;
    const names = socket instanceof TLSSocket ? socket.getPeerCertificate().subjectaltname : "";
    const element = `By=spiffe://cluster.local/ns/agents/sa/memory;Subject="";${names?.replace(":", "=")}`;
    const elements = [request.headers["x-forwarded-client-cert"] ?? [], element].flat();
    const headers = { ...request.headers, "x-forwarded-client-cert": elements.join(",") };
    const options = { method, headers, localAddress: SIDECAR_ADDRESS, agent: false };
    const forwarded = forward(`${upstream}${request.url}`, options, (reply) => {
      reply.pipe(response.writeHead(reply.statusCode ?? 502, reply.headers));
    });
    request.pipe(forwarded.on("error", () => response.destroy()));
  });
  const port = await freePort();
  await once(server.listen(port, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
  });
  return `https://127.0.0.1:${port}`;
}
