import { int } from "neo4j-driver";
import { z } from "zod";
import type { ExpandQuery, Neighbourhood } from "../../spi/graph-store.js";
import { validityInstant } from "../../spi/index-entry.js";
import type { Statement } from "./connection.js";

/**
 * The index of links gives an entity's latest first, so the walk stops at `scanLimit` links or
 * `fanOut` matches, whichever comes sooner. The degree is a count that the server keeps.
 *
 * Reads take no locks, so what is deleted meanwhile has null properties, and is left out.
 */
const EXPAND = `
  UNWIND $query.entities AS name
  MATCH (entity:Entity {namespace: $query.namespace, bank: $query.bank, name: name})
  USING INDEX SEEK entity:Entity(namespace, bank, name)
  WITH name, entity.key AS key, COUNT { (entity)<-[:LINKS_TO]-() } AS degree
  WHERE degree > 0
  RETURN name AS entity, degree, COLLECT {
    MATCH (memory)-[link:LINKS_TO]->()
    USING INDEX SEEK link:LINKS_TO(entity_key, said_at)
    WHERE link.entity_key = key AND link.said_at IS NOT NULL
    WITH memory, link
    ORDER BY link.entity_key DESC, link.said_at DESC
    LIMIT $query.scanLimit
    WHERE memory.valid_from <= $filter.instant AND $filter.instant < memory.valid_until
      AND ($filter.saidFrom IS NULL OR memory.said_at >= $filter.saidFrom)
      AND ($filter.saidTo IS NULL OR memory.said_at <= $filter.saidTo)
      AND ($filter.sessionId IS NULL OR memory.session_id = $filter.sessionId)
      AND ($filter.factTypes = [] OR memory.fact_type IN $filter.factTypes)
      AND ($filter.categories = [] OR memory.category IN $filter.categories)
      AND ($filter.tags = [] OR any(tag IN $filter.tags WHERE tag IN memory.tags))
      AND all(token IN $filter.metadataTokens WHERE token IN memory.metadata_tokens)
    WITH memory
    LIMIT $query.fanOut
    RETURN [
      memory.id,
      [(memory)-[own:LINKS_TO]->(other) | [other.name, own.relation, own.weight]]
    ]
  } AS entries`;

const linkRow = z.tuple([z.string().nullable(), z.string().nullable(), z.number().nullable()]);
const entryRow = z.tuple([z.string().nullable(), z.array(linkRow)]);
const neighbourhoodRow = z.object({
  entity: z.string(),
  degree: z.int(),
  entries: z.array(entryRow),
});

/** The statement that takes one step from each of the query's entities. */
export function expandStatement(namespace: string, query: ExpandQuery): Statement {
  const { filter } = query;
  return {
    text: EXPAND,
    parameters: {
      query: {
        namespace,
        bank: query.bankId,
        entities: [...new Set(query.entities)],
        // A JavaScript number would arrive as a float, which LIMIT refuses.
        scanLimit: int(query.scanLimit),
        fanOut: int(query.fanOut),
      },
      filter: {
        instant: validityInstant(filter),
        saidFrom: filter.saidFrom ?? null,
        saidTo: filter.saidTo ?? null,
        sessionId: filter.sessionId ?? null,
        factTypes: filter.factTypes ?? [],
        categories: filter.categories ?? [],
        tags: filter.tags ?? [],
        metadataTokens: filter.metadataTokens ?? [],
      },
    },
  };
}

/** The statement with parameters of the usual types, for the server to plan. */
export const IDLE_EXPAND = expandStatement("", {
  bankId: "",
  entities: [],
  filter: {},
  fanOut: 1,
  scanLimit: 1,
});

function toEntries([id, linkRows]: z.output<typeof entryRow>): Neighbourhood["entries"] {
  const links = linkRows.flatMap(([entity, relation, weight]) =>
    entity === null || relation === null || weight === null ? [] : [{ entity, relation, weight }],
  );
  return id === null ? [] : [{ id, links }];
}

/** Reads one row of `expandStatement`'s result. */
export function toNeighbourhood(row: unknown): Neighbourhood {
  const { entity, degree, entries } = neighbourhoodRow.parse(row);
  return { entity, degree, entries: entries.flatMap(toEntries) };
}
