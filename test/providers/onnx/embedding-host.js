// Embeds one text with the build in the folder given, with no way to download, and prints the
// outcome as a line of JSON. It then stays until its input ends.
import { once } from "node:events";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const [root, modelDir] = process.argv.slice(2);
const entry = pathToFileURL(join(root, "dist/src/providers/onnx/onnx-embedder.js"));
const { createOnnxEmbedder } = await import(entry.href);

const pids = [];
const embedder = createOnnxEmbedder(
  { model: "all-MiniLM-L6-v2", model_dir: modelDir },
  {
    env: {},
    logger: { debug: ({ pid }) => pids.push(pid), warn: console.error },
    fetch: () => Promise.reject(new Error("offline")),
  },
);
const { signal } = new AbortController();
try {
  await embedder.prepare(signal);
  const [vector] = await embedder.embed(["The kiln fires on Mondays"], "document", signal);
  console.log(JSON.stringify({ dimensions: vector.length, pids }));
} catch (error) {
  console.log(JSON.stringify({ error: error.message, pids }));
}
await once(process.stdin.resume(), "end");
await embedder.close();
