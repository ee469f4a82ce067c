// Serves the sample plugin. Its parent sends where to listen, and then which method is to fail.
import { createSecureServer, createServer } from "node:http2";
import { Code, ConnectError } from "@connectrpc/connect";
import { connectNodeAdapter } from "@connectrpc/connect-node";
import createSamplePlugin from "./sample-module.js";

const FAULTS = {
  crash: () => process.kill(process.pid, "SIGKILL"),
  hang: () => new Promise(() => {}),
  unauthenticated() {
    throw new ConnectError("the plugin's own key has expired", Code.Unauthenticated);
  },
};

let fault = {};

const failing = (next) => async (request) => {
  if (request.method.name === fault.method) {
    await FAULTS[fault.kind]();
  }
  return next(request);
};

function serve({ listen, tls }) {
  const handler = connectNodeAdapter({ ...createSamplePlugin({}), interceptors: [failing] });
  const server = tls
    ? createSecureServer({ ...tls, requestCert: true }, handler)
    : createServer(handler);
  server.listen(listen, () => process.send(server.address()));
}

process.once("message", (options) => {
  serve(options);
  process.on("message", (message) => {
    fault = message;
    process.send("set");
  });
});
process.on("disconnect", () => process.exit());
