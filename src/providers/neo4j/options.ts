import { z } from "zod";

const DEFAULT_USER = "neo4j";
/** Writes to one bank queue on the server, so more connections than this would mostly wait. */
const DEFAULT_POOL_SIZE = 32;
/** A server runs 400 Bolt threads by default, for all of its clients together. */
const MAX_POOL_SIZE = 400;

const address = z
  .url({
    protocol: /^(?:bolt|neo4j)(?:\+s|\+ssc)?$/,
    hostname: /./,
    error: "must be a bolt:// or neo4j:// URL, with +s or +ssc for TLS",
    abort: true,
  })
  .refine((text) => {
    const url = new URL(text);
    return url.username === "" && url.password === "" && url.pathname.length <= 1;
  }, "must have no user name, password or path: use user, password and database")
  .refine((text) => !/[?#]/.test(text), "must have no query or fragment");

/** `graph_store_config` for `neo4j`. */
export const neo4jOptionsSchema = z
  .strictObject({
    uri: address,
    user: z.string().min(1).default(DEFAULT_USER),
    /** Absent for a server that has authentication off. */
    password: z.string().min(1).optional(),
    database: z.string().min(1).optional(),
    pool_size: z.int().min(1).max(MAX_POOL_SIZE).default(DEFAULT_POOL_SIZE),
    ca_file: z.string().min(1).optional(),
  })
  .refine((options) => options.password !== undefined || options.user === DEFAULT_USER, {
    path: ["password"],
    error: "is required with user",
  })
  .refine((options) => options.ca_file === undefined || /^\w+\+s:/i.test(options.uri), {
    path: ["ca_file"],
    error: "needs a uri that checks certificates: bolt+s:// or neo4j+s://",
  });

export type Neo4jOptions = z.output<typeof neo4jOptionsSchema>;
