import { GRAPH_CHECKS } from "../../src/conformance/graph-suite.js";
import { KEYWORD_CHECKS } from "../../src/conformance/keyword-suite.js";
import { VECTOR_CHECKS } from "../../src/conformance/vector-suite.js";
import { createEmbeddedGraphStore } from "../../src/providers/embedded/embedded-graph-store.js";
import { createEmbeddedKeywordStore } from "../../src/providers/embedded/embedded-keyword-store.js";
import { createEmbeddedVectorStore } from "../../src/providers/embedded/embedded-vector-store.js";
import { describeConformance } from "../support/conformance.js";

async function* emptySource() {}

describeConformance("the embedded vector store", VECTOR_CHECKS, () =>
  createEmbeddedVectorStore(emptySource),
);

describeConformance("the embedded keyword store", KEYWORD_CHECKS, () =>
  createEmbeddedKeywordStore(emptySource),
);

describeConformance("the embedded graph store", GRAPH_CHECKS, () =>
  createEmbeddedGraphStore(emptySource),
);
