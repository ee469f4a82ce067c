import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

const ROOT = join(import.meta.dirname, "../..");
const FENCED_BLOCK = /^```(\w*)\n(.*?)^```$/gms;

export interface CodeBlock {
  readonly language: string;
  readonly text: string;
}

/** The repository's Markdown files, by their paths from its root. */
export function listPages(): string[] {
  const args = ["ls-files", "-z", "--cached", "--others", "--exclude-standard", "*.md"];
  const listed = execFileSync("git", args, { cwd: ROOT, encoding: "utf8" });
  return listed.split("\0").filter((page) => page !== "" && existsSync(join(ROOT, page)));
}

/** A page's fenced blocks, in order. */
export function codeBlocksOf(page: string): CodeBlock[] {
  const blocks = readFileSync(join(ROOT, page), "utf8").matchAll(FENCED_BLOCK);
  return [...blocks].map(([, language = "", text = ""]) => ({ language, text }));
}

/** A page without its fenced blocks. */
export function proseOf(page: string): string {
  return readFileSync(join(ROOT, page), "utf8").replace(FENCED_BLOCK, "");
}
