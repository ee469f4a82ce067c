import { readFileSync } from "node:fs";
import { join } from "node:path";
import { MIGRATIONS } from "../../src/ledger/migrate.js";

export const FIXTURES = join(import.meta.dirname, "fixtures");

export const FORMAT_VERSIONS = MIGRATIONS.map((_, index) => index + 1);

export type LedgerKind = "sqlite" | "postgres";

/** What the story's callers were told, and may still hold. */
export interface Keepsakes {
  readonly closedAt: number;
  readonly ids: Record<"menu" | "keyed" | "forgotten" | "archived" | "helpful", string>;
  readonly recallId: string;
  readonly pageToken: string;
  readonly apiKey: string;
  readonly revokedApiKey: string;
  /** The replies of `askAll`. */
  readonly answers: Record<string, unknown>;
}

/** The files that `npm run baseline:ledger` writes for one version of the ledger's format. */
export function storedFormat(version: number) {
  const folder = join(FIXTURES, `format-${version}`);
  const keepsakesFile = (kind: LedgerKind) => join(folder, `${kind}.json`);
  return {
    folder,
    dataDir: join(folder, "data"),
    dumpFile: join(folder, "postgres.sql"),
    archiveFile: join(folder, "notes.ama.jsonl"),
    keepsakesFile,
    readKeepsakes: (kind: LedgerKind): Keepsakes =>
      JSON.parse(readFileSync(keepsakesFile(kind), "utf8")),
  };
}
