import { afterAll } from "vitest";
import { createPlugins } from "../../../src/app/plugins.js";
import { parseConfig } from "../../../src/config/schema.js";
import { GRAPH_CHECKS } from "../../../src/conformance/graph-suite.js";
import { KEYWORD_CHECKS } from "../../../src/conformance/keyword-suite.js";
import { VECTOR_CHECKS } from "../../../src/conformance/vector-suite.js";
import { createPluginDocumentStore } from "../../../src/providers/plugin/document-store.js";
import { createPluginGraphStore } from "../../../src/providers/plugin/graph-store.js";
import { createPluginVectorStore } from "../../../src/providers/plugin/vector-store.js";
import { describeConformance } from "../../support/conformance.js";
import { SAMPLE_MODULE } from "./plugin-process.js";
import { logger } from "./scripted-plugin.js";

const plugins = createPlugins(parseConfig({}), logger);
const plugin = await plugins.choose({
  kind: "vectorStore",
  name: SAMPLE_MODULE,
  section: {},
  key: "vector_store_config",
});
afterAll(() => plugins.close());

describeConformance("a vector store plugin", VECTOR_CHECKS, (namespace) =>
  createPluginVectorStore(plugin, { namespace }),
);

describeConformance("a document store plugin", KEYWORD_CHECKS, (namespace) =>
  createPluginDocumentStore(plugin, { namespace }),
);

describeConformance("a graph store plugin", GRAPH_CHECKS, (namespace) =>
  createPluginGraphStore(plugin, { namespace }),
);
