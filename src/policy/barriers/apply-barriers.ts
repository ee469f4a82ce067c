import { isDeepStrictEqual } from "node:util";
import type { JsonObject } from "@bufbuild/protobuf";
import { invalidField, limitExceeded } from "../../errors/service-error.js";
import type { MemoryContent } from "../../ledger/records.js";
import type { BankPolicy, Limit } from "../bank-policy.js";
import { dropBlockedKeys } from "./blocked-keys.js";
import { maskText } from "./find-pii.js";
import { createPiiScreen, typesOf } from "./pii-screen.js";

/** Content as it may be stored, and what was done to it. */
export interface Screened {
  readonly content: MemoryContent;
  readonly piiTypes: string[];
  readonly isRedacted: boolean;
  readonly droppedMetadataKeys: string[];
}

function checkSize(field: string, limit: Limit, unit: string, measure: () => number): void {
  if (limit !== "unlimited" && measure() > limit) {
    throw limitExceeded(field, `is over the bank's limit of ${limit} ${unit}`);
  }
}

function checkLength(text: string, { homeostasis, barriers }: BankPolicy): void {
  const { max_content_length: maxLength } = barriers.validation;
  const { retain_max_content_bytes: maxBytes } = homeostasis;
  checkSize("content", maxBytes, "bytes", () => Buffer.byteLength(text));
  checkSize("content", maxLength, "characters", () => [...text].length);
}

function checkContentType(contentType: string, allowed: readonly string[]): void {
  if (allowed.length > 0 && !allowed.includes(contentType)) {
    throw invalidField("content_type", `must, in this bank, be one of: ${allowed.join(", ")}`);
  }
}

/**
 * Passes content through a bank's barriers, or throws a `ServiceError`. When a memory is updated,
 * the fields that equal those of `stored` are left alone.
 */
export function applyBarriers(
  given: MemoryContent,
  policy: BankPolicy,
  stored?: MemoryContent,
): Screened {
  const { pii, metadata: metadataPolicy, validation } = policy.barriers;
  const screen = createPiiScreen(pii);
  const droppedPaths = new Set<string>();

  function ifNew<Key extends keyof MemoryContent>(
    key: Key,
    pass: (value: MemoryContent[Key]) => MemoryContent[Key],
  ): MemoryContent[Key] {
    return stored && isDeepStrictEqual(stored[key], given[key]) ? given[key] : pass(given[key]);
  }

  function passMetadata(value: JsonObject): JsonObject {
    const { metadata, dropped } = dropBlockedKeys(value, metadataPolicy.blocked_keys);
    for (const path of dropped) {
      droppedPaths.add(path.map((key) => maskText(key, [pii])).join("."));
    }
    checkSize("metadata", metadataPolicy.max_metadata_size_bytes, "bytes of JSON", () =>
      Buffer.byteLength(JSON.stringify(metadata)),
    );
    return pii.mode === "disabled" ? metadata : screen.metadata(metadata);
  }

  const content = {
    ...given,
    contentType: ifNew("contentType", (contentType) => {
      checkContentType(contentType, validation.allowed_content_types);
      return screen.identifier(contentType, "content_type");
    }),
    text: ifNew("text", (text) => {
      checkLength(text, policy);
      return screen.text(text, "content");
    }),
    metadata: ifNew("metadata", passMetadata),
    tags: ifNew("tags", (tags) => [...new Set(tags.map((tag) => screen.text(tag, "tags")))]),
    source: ifNew("source", (source) => screen.text(source, "source")),
    factType: ifNew("factType", (factType) => screen.identifier(factType, "fact_type")),
    sessionId: ifNew("sessionId", (id) => screen.identifier(id, "session_id")),
    documentId: ifNew("documentId", (id) => screen.identifier(id, "document_id")),
  };
  return {
    content,
    piiTypes: typesOf(screen.findings),
    isRedacted: screen.findings.some(({ action }) => action === "redact"),
    droppedMetadataKeys: [...droppedPaths],
  };
}
