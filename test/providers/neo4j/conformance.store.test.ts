import { describe } from "vitest";
import { GRAPH_CHECKS } from "../../../src/conformance/graph-suite.js";
import { createNeo4jGraphStore } from "../../../src/providers/neo4j/neo4j-graph-store.js";
import { neo4jOptionsSchema } from "../../../src/providers/neo4j/options.js";
import { describeConformance } from "../../support/conformance.js";
import { sharedServer } from "../../support/servers/shared.js";

const server = sharedServer("neo4j");

describe.skipIf(server === undefined)("Neo4j", () => {
  describeConformance("as a graph store", GRAPH_CHECKS, (namespace) =>
    createNeo4jGraphStore(neo4jOptionsSchema.parse(server), { namespace }),
  );
});
