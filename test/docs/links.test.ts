import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { listPages, proseOf } from "../support/markdown.js";

const ROOT = join(import.meta.dirname, "../..");
const INLINE_CODE = /`[^`\n]*`/g;
const RELATIVE_LINK = /\]\((?![a-z]+:)([^)\s]+)\)/g;

function linksOf(page: string): string[] {
  const links = proseOf(page).replace(INLINE_CODE, "").matchAll(RELATIVE_LINK);
  return [...links].map(([, link = ""]) => link);
}

/** As GitHub makes them from the headings. */
function anchorsOf(page: string): string[] {
  const headings = proseOf(page).matchAll(/^#+ (.+)$/gm);
  return [...headings].map(([, heading = ""]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

function follow(page: string, link: string): { target: string; anchor: string | undefined } {
  const [path, anchor] = link.split("#");
  return { target: path ? join(dirname(page), path) : page, anchor };
}

function isBroken(page: string, link: string): boolean {
  const { target, anchor } = follow(page, link);
  if (!existsSync(join(ROOT, target))) {
    return true;
  }
  return anchor !== undefined && !anchorsOf(target).includes(anchor);
}

const pages = listPages();

it.each(pages)("%s links only to files and headings that exist", (page) => {
  expect(linksOf(page).filter((link) => isBroken(page, link))).toEqual([]);
});

it("has a link in the README to every page of docs/", () => {
  const linked = linksOf("README.md").map((link) => follow("README.md", link).target);
  const manual = pages.filter((page) => page.startsWith("docs/"));

  expect(linked).toContain("docs/api.md");
  expect(manual.filter((page) => !linked.includes(page))).toEqual([]);
});
