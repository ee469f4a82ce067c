import { beforeAll, describe } from "vitest";
import { KEYWORD_CHECKS } from "../../../src/conformance/keyword-suite.js";
import { VECTOR_CHECKS } from "../../../src/conformance/vector-suite.js";
import {
  type PostgresStoreOptions,
  pgvectorOptionsSchema,
} from "../../../src/providers/postgres/options.js";
import { createPgvectorStore } from "../../../src/providers/postgres/pgvector-store.js";
import { createPostgresKeywordStore } from "../../../src/providers/postgres/postgres-keyword-store.js";
import { describeConformance } from "../../support/conformance.js";
import { createDatabase } from "../../support/servers/postgres.js";
import { sharedServer } from "../../support/servers/shared.js";

const server = sharedServer("postgres");

describe.skipIf(!server)("PostgreSQL", () => {
  let options: PostgresStoreOptions;

  beforeAll(async () => {
    const url = await createDatabase(server ?? { url: "" });
    options = pgvectorOptionsSchema.parse({ connection_url: url });
  });

  describeConformance("keywords", KEYWORD_CHECKS, (namespace) =>
    createPostgresKeywordStore(options, { namespace }),
  );
  describeConformance("pgvector", VECTOR_CHECKS, (namespace) =>
    createPgvectorStore(options, { namespace }),
  );
});
