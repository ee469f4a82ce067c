import { describe, expect, it } from "vitest";
import { parseSection } from "../../../src/config/parse-section.js";
import { neo4jOptionsSchema } from "../../../src/providers/neo4j/options.js";
import { openStore } from "./graph-fixture.js";

const uri = "bolt://127.0.0.1:7687";

function parse(settings: unknown): unknown {
  return parseSection(neo4jOptionsSchema, settings, "graph_store_config");
}

describe("Neo4j's options", () => {
  it.each(["bolt", "bolt+s", "bolt+ssc", "neo4j", "neo4j+s", "neo4j+ssc"])("take %s", (scheme) => {
    const address = `${scheme}://127.0.0.1`;
    expect(parse({ uri: address })).toEqual({ uri: address, user: "neo4j", pool_size: 32 });
  });

  it.each([
    [{}, "uri"],
    [{ uri: "http://127.0.0.1:7474" }, "uri must be a bolt:// or neo4j:// URL"],
    [{ uri: "bolt://" }, "uri must be a bolt:// or neo4j:// URL"],
    [{ uri: "bolt://neo4j:quince@127.0.0.1" }, "uri must have no user name"],
    [{ uri: `${uri}/movies` }, "uri must have no user name, password or path"],
    [{ uri: `${uri}?password=quince` }, "uri must have no query"],
    [{ uri, user: "ada" }, "password is required with user"],
    [{ uri, pool_size: 0 }, "pool_size must be at least 1"],
    [{ uri, ca_file: "ca.pem" }, "ca_file needs a uri that checks certificates"],
    [{ uri: "bolt+ssc://127.0.0.1", ca_file: "ca.pem" }, "ca_file needs a uri"],
    [{ uri, pasword: "quince" }, "pasword is not a known key"],
  ])("refuse %j", (settings, problem) => {
    expect(() => parse(settings)).toThrow(`graph_store_config.${problem}`);
    expect(() => parse(settings)).not.toThrow("quince");
  });

  it("name a ca_file that cannot be read", () => {
    const settings = { uri: "bolt+s://127.0.0.1", ca_file: "absent.pem" };
    expect(() => openStore(settings)).toThrow("ca_file cannot be read: absent.pem");
  });
});
