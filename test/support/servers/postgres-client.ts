import pg from "pg";

/** Runs SQL on a connection of its own, as an operator would, and returns the rows. */
export async function runSql(
  url: string,
  text: string,
  values?: unknown[],
): Promise<pg.QueryResultRow[]> {
  const client = new pg.Client({ connectionString: url });
  client.on("error", () => {
    // The query rejects with the same error.
  });
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

export function isAnswering(url: string): Promise<boolean> {
  return runSql(url, "select 1").then(
    () => true,
    () => false,
  );
}
