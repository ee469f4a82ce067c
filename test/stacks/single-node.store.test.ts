import { describeBehaviourOn } from "./behaviour.js";

describeBehaviourOn("SQLite, Qdrant and Neo4j", { vectors: "qdrant", graph: "neo4j" });
