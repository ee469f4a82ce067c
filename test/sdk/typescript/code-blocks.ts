import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./package-folder.js";

export interface CodeBlock {
  readonly language: string;
  readonly text: string;
}

/** The fenced blocks of a Markdown file of the repository, in order. */
export function codeBlocksOf(page: string): CodeBlock[] {
  const blocks = readFileSync(join(ROOT, page), "utf8").matchAll(/^```(\w*)\n(.*?)^```$/gms);
  return [...blocks].map(([, language = "", text = ""]) => ({ language, text }));
}
