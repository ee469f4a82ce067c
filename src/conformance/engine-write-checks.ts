import assert from "node:assert/strict";
import { assertMembers, assertSame, show } from "./assertions.js";
import {
  ANSWER,
  CANNOT_FORGET,
  defineEngineChecks,
  QUESTION,
  sourceIdsOf,
  toMemory,
} from "./engine-kind.js";
import { sample } from "./sample.js";
import { newBankId } from "./trial.js";

const ODD_IDS = ["7", "007", "id", "ID", "it's", "*", "a b", "记忆"];

/** The names by which engines know whose memory it is. */
const OWNER_KEYS = ["user_id", "agent_id", "run_id", "bank_id", "owner", "id", "memory_id"];

/** Enough to show a limit that is lower than the one declared, and quick to embed. */
const LONG_TEXT_BYTES = 16 * 1024;

/** Preparing, storing, erasing, and keeping banks apart. */
export const engineWriteChecks = defineEngineChecks({
  "agrees on one identity, and keeps it while memories come and go": async (open) => {
    const replicas = await Promise.all([open(), open(), open()]);
    const [{ store, signal, identity, put, find, remove }] = replicas;
    for (const replica of replicas) {
      assertSame(replica.identity, identity, "Replicas that start together must get one identity");
    }
    const bank = newBankId();
    await put(bank, [sample("a")]);
    assertSame(await store.prepare(signal), identity, "A write must keep the identity");
    assertMembers(await find(bank), ["a"], "Preparing must leave the memories alone");
    await remove(bank, ["a"]);
    assertSame(await store.prepare(signal), identity, "Forgetting must keep the identity");
  },

  "recalls memories as soon as they are retained": async (open) => {
    const { put, find } = await open();
    const bank = newBankId();
    assertMembers(await find(bank), [], "An unknown bank must give nothing");
    await put(bank, [sample("a")]);
    assertMembers(await find(bank), ["a"], "The next recall must see a retain");
    await put(bank, [sample("b")]);
    assertMembers(await find(bank), ["a", "b"], "Each memory with the same text must be cited");
  },

  "treats ids as opaque": async (open) => {
    const { put, find } = await open();
    const bank = newBankId();
    for (const id of ODD_IDS) {
      await put(bank, [sample(id)]);
    }
    assertMembers(await find(bank), ODD_IDS, "Ids must be kept and matched exactly");
  },

  "makes no more of a memory that is retained again, or by several callers": async (open) => {
    const { store, signal, put } = await open();
    const bankId = newBankId();
    const query = { bankId, query: QUESTION, filter: {}, limit: 20 };
    await put(bankId, [sample("a")]);
    const { length } = await store.recall(query, signal);
    await Promise.all([1, 2, 3].map(() => put(bankId, [sample("a")])));
    assertSame((await store.recall(query, signal)).length, length, "The number of its hits");
  },

  "replaces a memory with all that was made from it": async (open) => {
    const { store, signal, put } = await open();
    const bankId = newBankId();
    await put(bankId, [sample("a")]);
    await store.retain(bankId, [toMemory(sample("a"), ANSWER.replace("green", "black"))], signal);
    const hits = await store.recall({ bankId, query: QUESTION, filter: {}, limit: 20 }, signal);
    assertMembers(sourceIdsOf(hits), ["a"], "A replaced memory must be found");
    const stale = hits.filter((hit) => hit.text.includes("green"));
    assertSame(stale, [], "Nothing may be left of the replaced text");
  },

  "takes a long text": async (open) => {
    const { store, signal, track, find } = await open();
    const bank = newBankId();
    const length = Math.min(store.capabilities.maxRetainBytes, LONG_TEXT_BYTES);
    const memory = toMemory(sample("long"), ANSWER.padEnd(length, ` ${ANSWER}`).slice(0, length));
    track(bank, [memory]);
    await store.retain(bank, [memory], signal);
    assertMembers(await find(bank), ["long"], `A text of ${length} bytes must be found`);
  },

  "forgets the named memories and no others": async (open) => {
    const { store, put, find, remove } = await open();
    if (!store.capabilities.forget) {
      return CANNOT_FORGET;
    }
    const bank = newBankId();
    await put(bank, [sample("a"), sample("b"), sample("*")]);
    for (const attempt of ["A forget", "A repeated forget"]) {
      await remove(bank, ["a", "absent", "*"]);
      assertMembers(await find(bank), ["b"], `${attempt} must erase exactly the named memories`);
    }
    await remove(newBankId(), ["b"]);
    await put(bank, [sample("a")]);
    assertMembers(await find(bank), ["a", "b"], "A forgotten id must be usable again");
  },

  "keeps banks apart": async (open) => {
    const { put, find } = await open();
    const stem = newBankId();
    const banks = [stem, `${stem}-a`, `${stem}-A`, `${stem}_a`, `${stem}:a`];
    await Promise.all(banks.map((bank, index) => put(bank, [sample(`own-${index}`)])));
    for (const [index, bank] of banks.entries()) {
      assertMembers(await find(bank), [`own-${index}`], "A recall must see only its own bank");
    }
  },

  "keeps namespaces apart": async (open) => {
    const main = await open();
    const other = await open("other");
    const bank = newBankId();
    await main.put(bank, [sample("both"), sample("main")]);
    await other.put(bank, [sample("both"), sample("other")]);
    const rule = "A recall must see only its own namespace";
    assertMembers(await main.find(bank), ["both", "main"], rule);
    assertMembers(await other.find(bank), ["both", "other"], rule);
    await other.remove(bank, ["both", "main"]);
    assertMembers(await main.find(bank), ["both", "main"], "A forget must spare other namespaces");
  },

  "replaces and forgets an id in one bank only": async (open) => {
    const { put, find, remove } = await open();
    const north = newBankId();
    const south = newBankId();
    await put(north, [sample("a")]);
    await put(south, [sample("a")]);
    assertMembers(await find(north), ["a"], "A retain must spare other banks");
    await remove(south, ["a"]);
    assertMembers(await find(north), ["a"], "A forget must spare other banks");
  },

  "lets no metadata choose a memory's bank or id": async (open) => {
    const { store, signal, track, find } = await open();
    const own = newBankId();
    const named = newBankId();
    const metadata = Object.fromEntries(OWNER_KEYS.map((key) => [key, named]));
    const memory = { ...toMemory(sample("a")), metadata };
    track(own, [memory]);
    await store.retain(own, [memory], signal);
    const rule = `Metadata with the keys ${show(OWNER_KEYS)} must not move or rename a memory`;
    assertMembers(await find(own), ["a"], rule);
    assert.equal((await find(named)).length, 0, rule);
  },
});
