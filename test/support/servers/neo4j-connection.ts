import neo4j, { type Driver } from "neo4j-driver";

/** Usable as `graph_store_config`. */
export interface Neo4jConnection {
  readonly uri: string;
  readonly user: string;
  readonly password: string;
}

/** How to reach a server that the tests started. neo4j-first-run.js sets the same password. */
export function loopbackConnection(port: number): Neo4jConnection {
  return { uri: `bolt://127.0.0.1:${port}`, user: "neo4j", password: "astrocyte-test" };
}

/** A driver of the test's own, for looking behind the store. The caller closes it. */
export function openDriver(connection: Neo4jConnection): Driver {
  return neo4j.driver(connection.uri, neo4j.auth.basic(connection.user, connection.password), {
    disableLosslessIntegers: true,
    telemetryDisabled: true,
  });
}

/** Whether the default database runs queries. */
export async function answers(connection: Neo4jConnection): Promise<boolean> {
  const driver = openDriver(connection);
  try {
    await driver.session().run("RETURN 1");
    return true;
  } catch {
    return false;
  } finally {
    await driver.close();
  }
}
