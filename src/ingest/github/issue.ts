import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { z } from "zod";
import { digest } from "../../pipeline/digest.js";
import type { Message } from "../intake.js";

const time = z.iso.datetime({ offset: true });

export const issueSchema = z.object({
  id: z.number(),
  number: z.number(),
  title: z.string(),
  body: z.string().nullish(),
  html_url: z.string().nullish(),
  created_at: time.optional(),
  updated_at: time,
  user: z.object({ login: z.string() }).nullish(),
  pull_request: z.object({}).nullish(),
});

export type Issue = z.output<typeof issueSchema>;

export function updatedAt(issue: Issue): number {
  return Date.parse(issue.updated_at);
}

/**
 * An issue as a document, so that an edit replaces it. Its key leaves the text out, since the key's
 * digest outlives a forget: `edition` tells apart two edits that were made in one second.
 */
export function toMessage(repository: string, issue: Issue, edition: number): Message {
  const { id, number, title, body, html_url = null, updated_at } = issue;
  // GitHub's own name for an account that has been deleted.
  const author = issue.user?.login ?? "ghost";
  const documentId = `github:${repository.toLowerCase()}#${number}`;
  const text = `[GitHub #${number}] ${title}\n\n${body ?? ""}`;
  return {
    // A bank id cannot hold brackets, and a login cannot hold a full stop.
    principal: `github:${author.replace(/\[bot\]$/, ".bot")}`,
    item: {
      content: text.trimEnd().replaceAll("\0", "\ufffd").toWellFormed(),
      documentId,
      occurredAt: timestampFromMs(Date.parse(issue.created_at ?? updated_at)),
      metadata: { github: { issue_id: id, number, html_url, updated_at, author } },
      idempotencyKey: `github:${digest(documentId, updated_at, edition)}`,
    },
  };
}
