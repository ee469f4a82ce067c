import { describeBehaviourOn } from "./behaviour.js";

describeBehaviourOn("PostgreSQL with pgvector", { ledger: "postgres", vectors: "pgvector" });
