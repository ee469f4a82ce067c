import { randomUUID } from "node:crypto";
import type { EntryFilter } from "../spi/index-entry.js";
import type { IndexStore, ScanPage } from "../spi/index-store.js";
import type { ConformanceCheck, ConformanceSubject, Skipped } from "./check.js";
import { idsOf, type Sample } from "./sample.js";

/** Only stops a hang: creating a collection on a busy server can take many seconds. */
export const CHECK_LIMIT_MS = 90_000;

/** Cleaning up has time of its own, since the check may have failed by using up all of its. */
const CLEAN_UP_LIMIT_MS = 20_000;

/** More than any check expects of a query, so that a surplus entry shows. */
const AMPLE_LIMIT = 100;

export interface StandardQuery {
  readonly bankId: string;
  readonly filter: EntryFilter;
  readonly limit: number;
}

/** How the checks that all stores share speak to one kind of them. */
export interface StoreKind<Store> {
  prepare(store: Store, signal: AbortSignal): Promise<string>;
  scan(store: Store, cursor: string | undefined, signal: AbortSignal): Promise<ScanPage>;
  put(store: Store, bankId: string, entries: readonly Sample[], signal: AbortSignal): Promise<void>;
  /** The ids that the standard query finds. It matches every entry that `put` writes. */
  find(store: Store, query: StandardQuery, signal: AbortSignal): Promise<string[]>;
}

/** One instance of a store, for the length of one check. */
export interface Trial<Store> {
  readonly store: Store;
  readonly kind: StoreKind<Store>;
  readonly signal: AbortSignal;
  /** What `prepare` returned. */
  readonly identity: string;
  /** Notes entries that are about to be written, to be removed when the check ends. */
  track(bankId: string, entries: readonly { readonly id: string }[]): void;
  put(bankId: string, entries: readonly Sample[]): Promise<void>;
  find(bankId: string, filter?: EntryFilter, limit?: number): Promise<string[]>;
  remove(bankId: string, ids: readonly string[]): Promise<void>;
}

/** Opens and prepares one more instance, on the main namespace unless told otherwise. */
export type OpenTrial<Store> = (namespace?: "main" | "other") => Promise<Trial<Store>>;

export type CheckBody<Store> = (open: OpenTrial<Store>) => Promise<Skipped | undefined>;

interface Instance<Store> {
  readonly store: Store;
  readonly written: Map<string, Set<string>>;
}

/** A bank that no other check, and no earlier run, has used. */
export function newBankId(): string {
  return `conformance-${randomUUID()}`;
}

async function startTrial<Store extends IndexStore>(
  kind: StoreKind<Store>,
  { store, written }: Instance<Store>,
  signal: AbortSignal,
): Promise<Trial<Store>> {
  const track: Trial<Store>["track"] = (bankId, entries) => {
    written.set(bankId, new Set([...(written.get(bankId) ?? []), ...idsOf(entries)]));
  };
  return {
    store,
    kind,
    signal,
    identity: await kind.prepare(store, signal),
    track,
    put(bankId, entries) {
      track(bankId, entries);
      return kind.put(store, bankId, entries, signal);
    },
    find: (bankId, filter = {}, limit = AMPLE_LIMIT) =>
      kind.find(store, { bankId, filter, limit }, signal),
    remove: (bankId, ids) => store.remove(bankId, ids, signal),
  };
}

async function cleanUp({ store, written }: Instance<IndexStore>): Promise<void> {
  const signal = AbortSignal.timeout(CLEAN_UP_LIMIT_MS);
  try {
    for (const [bankId, ids] of written) {
      await store.remove(bankId, [...ids], signal);
    }
  } finally {
    await store.close();
  }
}

async function runCheck<Store extends IndexStore>(
  kind: StoreKind<Store>,
  body: CheckBody<Store>,
  subject: ConformanceSubject<Store>,
): Promise<Skipped | undefined> {
  const signal = AbortSignal.timeout(CHECK_LIMIT_MS);
  const [main, other] = subject.namespaces;
  const instances: Instance<Store>[] = [];
  let outcome: Skipped | undefined;
  try {
    outcome = await body(async (namespace = "main") => {
      const store = await subject.open(namespace === "main" ? main : other);
      const instance = { store, written: new Map() };
      instances.push(instance);
      return startTrial(kind, instance, signal);
    });
  } catch (error) {
    // A failure to clean up must not hide the check's own.
    await Promise.allSettled(instances.map(cleanUp));
    throw error;
  }
  await Promise.all(instances.map(cleanUp));
  return outcome;
}

/** Makes checks, in the order given, from their names and bodies. */
export function defineChecks<Store extends IndexStore>(
  kind: StoreKind<Store>,
  bodies: Readonly<Record<string, CheckBody<Store>>>,
): ConformanceCheck<Store>[] {
  return Object.entries(bodies).map(([name, body]) => ({
    name,
    run: (subject) => runCheck(kind, body, subject),
  }));
}
