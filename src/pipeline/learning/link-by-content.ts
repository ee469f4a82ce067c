import type { WrittenVersion } from "../../ledger/bank-writer.js";
import type { Session } from "../../ledger/ledger.js";
import {
  deleteMentions,
  insertMentions,
  loadMentions,
  loadRecentOpenings,
  type Mention,
} from "../../ledger/link-sources.js";
import type { LinkReason } from "../../ledger/links.js";
import { dot } from "../embedding/vectors.js";
import { FAN_OUT } from "../retrieval/graph-walk.js";
import { createLinkEditor, type LinkEditor } from "./link-editor.js";
import type { LearningScope } from "./settings.js";

/** The most links that a new memory makes for each reason, which leaves room for those of use. */
const NEW_LINKS = 3;

/** Sharing a rare name says as much of two memories as this cosine. */
const ENTITY_CLOSENESS = 0.6;

interface Pair {
  readonly from: string;
  readonly to: string;
  readonly reason: LinkReason;
  /** From 0 to 1. */
  readonly closeness: number;
}

/** Ties go to the later. */
function closest(pairs: readonly Pair[]): Pair[] {
  return pairs.toSorted((left, right) => left.closeness - right.closeness).slice(-NEW_LINKS);
}

async function pairBySimilarity(
  session: Session,
  { bankId, settings }: LearningScope,
  written: readonly WrittenVersion[],
): Promise<Pair[]> {
  const limit = settings.cross_memory_recent_limit;
  const added = written.flatMap(({ version: { memoryId, sequence }, embedding }) => {
    const [vector] = embedding?.vectors ?? [];
    return embedding && vector ? { memoryId, sequence, vector, model: embedding.model } : [];
  });
  const [first] = added;
  if (first === undefined || limit === 0) {
    return [];
  }
  const { model, vector, sequence: before } = first;
  const query = { bankId, model, dimensions: vector.length, before, limit };
  const recent = await loadRecentOpenings(session, query);
  return added.flatMap((memory, index) => {
    const pairs = [...recent, ...added.slice(0, index)].slice(-limit).map(
      (other): Pair => ({
        from: memory.memoryId,
        to: other.memoryId,
        reason: "similarity",
        closeness: dot(memory.vector, other.vector),
      }),
    );
    return closest(
      pairs.filter(
        ({ from, to, closeness }) => from !== to && closeness >= settings.displacement_threshold,
      ),
    );
  });
}

/** Also notes the new mentions. An entity that many memories name is a hub, and links no more. */
async function pairByEntity(
  session: Session,
  bankId: string,
  written: readonly WrittenVersion[],
): Promise<Pair[]> {
  const named = written.map(({ version: { memoryId, links } }) =>
    links
      .filter(({ relation }) => relation === "mentions")
      .map(({ entity, weight }): Mention => ({ entity, memoryId, weight })),
  );
  const entities = [...new Set(named.flat().map(({ entity }) => entity))];
  if (entities.length === 0) {
    return [];
  }
  const holders = new Map(entities.map((entity): [string, Mention[]] => [entity, []]));
  for (const mention of await loadMentions(session, bankId, entities)) {
    holders.get(mention.entity)?.push(mention);
  }
  const added: Mention[] = [];
  const pairs = named.flatMap((mentions) => {
    const byOther = new Map<string, Pair>();
    for (const mention of mentions) {
      const others = holders.get(mention.entity) ?? [];
      const from = mention.memoryId;
      if (others.length >= FAN_OUT || others.some(({ memoryId }) => memoryId === from)) {
        continue;
      }
      for (const { memoryId: to, weight } of others) {
        const certainty = Math.max(weight, mention.weight);
        const closeness = Math.max(ENTITY_CLOSENESS * certainty, byOther.get(to)?.closeness ?? 0);
        byOther.set(to, { from, to, reason: "entity", closeness });
      }
      others.push(mention);
      added.push(mention);
    }
    return closest([...byOther.values()]);
  });
  await insertMentions(session, bankId, added);
  return pairs;
}

/** Lets later memories find these by their entities, where they bring their own links. */
export async function noteMentions(
  session: Session,
  bankId: string,
  written: readonly WrittenVersion[],
): Promise<void> {
  await pairByEntity(session, bankId, written);
}

/** What linked the old words says nothing of the new. What use has taught stays. */
async function unlinkOldWords(editor: LinkEditor, memoryIds: readonly string[]): Promise<void> {
  await editor.load(memoryIds);
  await editor.load(memoryIds.flatMap(editor.linksOf).map(({ memoryId }) => memoryId));
  for (const from of memoryIds) {
    for (const { memoryId } of editor.linksOf(from)) {
      editor.withdraw(from, memoryId, ["similarity", "entity"]);
    }
  }
}

/**
 * Links current versions, in the order of writing, to the recent memories that they are most like
 * and to those that share a rare entity. The bank must be locked.
 */
export async function linkByContent(
  session: Session,
  scope: LearningScope,
  versions: readonly WrittenVersion[],
): Promise<void> {
  const latest = new Map(versions.map((each) => [each.version.memoryId, each]));
  const reworded = versions.filter(({ version, previous }) => previous?.text !== version.text);
  const written = [
    ...new Set(reworded.flatMap(({ version }) => latest.get(version.memoryId) ?? [])),
  ];
  const editor = createLinkEditor(session, scope);
  const staleIds = reworded.flatMap(({ previous }) => previous?.memoryId ?? []);
  if (staleIds.length > 0) {
    await deleteMentions(session, scope.bankId, staleIds);
    await unlinkOldWords(editor, staleIds);
  }
  const pairs = [
    ...(await pairBySimilarity(session, scope, written)),
    ...(await pairByEntity(session, scope.bankId, written)),
  ];
  await editor.load(pairs.flatMap(({ from, to }) => [from, to]));
  for (const { from, to, reason, closeness } of pairs) {
    const initial = scope.settings.edge_weight_default * closeness;
    editor.change(from, to, { reason, weigh: (current = 0) => Math.max(current, initial) });
  }
  await editor.save();
}
