import { describeBehaviourOn } from "./behaviour.js";

describeBehaviourOn("PostgreSQL, Qdrant and Neo4j", {
  ledger: "postgres",
  vectors: "qdrant",
  graph: "neo4j",
});
