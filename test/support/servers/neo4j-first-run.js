// Part of neo4j-install.sh. Sets a new server's password, and makes it load the classes of Bolt
// and of the query planner, so that they are in the archive that it writes as it ends.
import { setTimeout as delay } from "node:timers/promises";
import neo4j from "neo4j-driver";

/** The same as in neo4j.ts. */
const PASSWORD = "astrocyte-test";
/** Only stops a hang. */
const START_TIMEOUT_MS = 300_000;
const POLL_INTERVAL_MS = 250;

const EXERCISES = [
  "CREATE CONSTRAINT sample IF NOT EXISTS FOR (n:Sample) REQUIRE (n.a, n.b) IS UNIQUE",
  "CREATE INDEX sample_link IF NOT EXISTS FOR ()-[r:SAMPLE]-() ON (r.a, r.b)",
  "CALL db.awaitIndexes()",
  `UNWIND [1, 2] AS b
   MERGE (n:Sample {a: 'a', b: b}) ON CREATE SET n.id = randomUUID() SET n += {list: ['x']}
   WITH n CALL (n) { CREATE (n)-[:SAMPLE {a: 'a', b: 0.5}]->(n) }
   RETURN collect(DISTINCT n.id)`,
  `PROFILE MATCH (n)-[r:SAMPLE {a: 'a'}]->() WHERE r.b > 0
   WITH n, r ORDER BY r.b DESC LIMIT 5 WHERE any(x IN n.list WHERE x IN ['x'])
   RETURN COUNT { (n)<--() }, [(n)-[s]->() | s {.a}], COLLECT { MATCH (n)-->(m) RETURN m.a }`,
  `MATCH (n:Sample) OPTIONAL MATCH (n)-[r]->() DELETE r
   WITH n WHERE NOT EXISTS { (n)--() } DETACH DELETE n`,
  "DROP INDEX sample_link",
  "DROP CONSTRAINT sample",
];

function connect(password) {
  const credentials = neo4j.auth.basic("neo4j", password);
  return neo4j.driver(process.argv[2], credentials, { telemetryDisabled: true });
}

const newcomer = connect("neo4j");
const deadline = Date.now() + START_TIMEOUT_MS;
while (!(await newcomer.getServerInfo({ database: "system" }).catch(() => false))) {
  if (Date.now() > deadline) {
    throw new Error("Neo4j did not start.");
  }
  await delay(POLL_INTERVAL_MS);
}
await newcomer.executeQuery(
  "ALTER CURRENT USER SET PASSWORD FROM 'neo4j' TO $password",
  { password: PASSWORD },
  { database: "system" },
);
await newcomer.close();

const driver = connect(PASSWORD);
for (const exercise of EXERCISES) {
  await driver.executeQuery(exercise);
}
await driver.close();
