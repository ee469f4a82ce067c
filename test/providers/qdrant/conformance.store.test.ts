import { afterAll, beforeAll, describe } from "vitest";
import { VECTOR_CHECKS } from "../../../src/conformance/vector-suite.js";
import { createQdrantVectorStore } from "../../../src/providers/qdrant/qdrant-vector-store.js";
import { describeConformance } from "../../support/conformance.js";
import { outbound } from "../../support/outbound.js";
import { sharedServer } from "../../support/servers/shared.js";
import { createSite, parseOptions } from "./fixture.js";

const server = sharedServer("qdrant");

describe.skipIf(server === undefined)("Qdrant", () => {
  let site: ReturnType<typeof createSite>;
  beforeAll(() => {
    site = createSite(server);
  });
  afterAll(() => site.close());

  describeConformance("as a vector store", VECTOR_CHECKS, (namespace) =>
    createQdrantVectorStore(parseOptions(site.settings), { namespace }, outbound),
  );
});
