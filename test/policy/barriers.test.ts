import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { describe, expect, it } from "vitest";
import { RetainItemSchema } from "../../gen/astrocyte/v1/memory_service_pb.js";
import { checkContent } from "../../src/memory/validation/content.js";
import { applyBarriers } from "../../src/policy/barriers/apply-barriers.js";
import { resolvePolicy } from "../support/policy.js";

type Fields = MessageInitShape<typeof RetainItemSchema>;

const EMAIL = "ana@example.com";
const MASK = "[EMAIL_REDACTED]";
const PERSONAL = { profile: "personal" };
const REJECT = { barriers: { pii: { action: "reject" } } };

function screen(config: object, fields: Fields) {
  const item = create(RetainItemSchema, fields);
  const content = checkContent({ ...item, content: item.content || "A note" });
  return applyBarriers(content, resolvePolicy(config));
}

describe("barriers", () => {
  it.each<[Fields, object]>([
    [{ content: `Write to ${EMAIL} today` }, { text: `Write to ${MASK} today` }],
    [{ tags: [EMAIL, "ben@example.com", "work"] }, { tags: [MASK, "work"] }],
    [{ source: `mail from ${EMAIL}` }, { source: `mail from ${MASK}` }],
    [{ metadata: { a: [{ b: EMAIL }], n: 7 } }, { metadata: { a: [{ b: MASK }], n: 7 } }],
    [{ metadata: { n: 4111111111111111 } }, { metadata: { n: "[CC_REDACTED]" } }],
    [{ metadata: { phone: "4155552671" } }, { metadata: { phone: "[PHONE_REDACTED]" } }],
    [{ metadata: { home_phone: 4155552671 } }, { metadata: { home_phone: "[PHONE_REDACTED]" } }],
    [{ metadata: { phoneNumber: 4155552671 } }, { metadata: { phoneNumber: "[PHONE_REDACTED]" } }],
    [
      { metadata: { [EMAIL]: 1, "ben@example.com": 2 } },
      { metadata: { [MASK]: 1, [`${MASK}_2`]: 2 } },
    ],
  ])("redact %j", (fields, expected) => {
    expect(screen(PERSONAL, fields)).toMatchObject({ content: expected, isRedacted: true });
  });

  it.each<[object, Fields]>([
    [{}, { content: EMAIL, sessionId: EMAIL, metadata: { password: "x" } }],
    [{ profile: "minimal" }, { content: EMAIL, metadata: { password: "x" } }],
    [{ profile: "coding" }, { content: EMAIL, sessionId: EMAIL }],
    [PERSONAL, { metadata: { at: 1700000000000, order: "100-2345678", version: "1.2.3" } }],
    [PERSONAL, { metadata: { max_tokens: 5, secretary: "Ana", key: "k" } }],
    [PERSONAL, { sessionId: "018f3c1e-7b2a-7c44-9a10-415555267100" }],
  ])("under %j leave %j as given", (config, fields) => {
    expect(screen(config, fields).content).toEqual(screen({}, fields).content);
  });

  it.each([
    "password",
    "PASSWORD",
    "db.password",
    "accessToken",
    "X-API-Key",
    "apikey",
    "AWSSecret",
  ])("drop the key %s at any depth, and say so", (key) => {
    const screened = screen(PERSONAL, { metadata: { [key]: 1, list: [{ [key]: 2, kept: 3 }] } });
    expect(screened.content.metadata).toEqual({ list: [{ kept: 3 }] });
    expect(screened.droppedMetadataKeys).toEqual([key, `list.${key}`]);
  });

  it("let a type have its own action, and a pattern its own replacement", () => {
    const pii = {
      action: "warn",
      patterns: [{ name: "badge", pattern: "B-\\d{4}" }],
      type_overrides: { badge: { action: "redact", replacement: "[B]" } },
    };
    expect(screen({ barriers: { pii } }, { content: `B-1234 is ${EMAIL}` })).toMatchObject({
      content: { text: `[B] is ${EMAIL}` },
      piiTypes: ["badge", "email"],
    });
  });

  const validation = { max_content_length: 6, allowed_content_types: ["text"] };
  it.each<[object, Fields, string]>([
    [REJECT, { content: EMAIL }, "content holds data that the bank's policy refuses: email"],
    [REJECT, { metadata: { [EMAIL]: 1 } }, "metadata holds"],
    [REJECT, { tags: [EMAIL] }, "tags holds"],
    [PERSONAL, { sessionId: EMAIL }, "session_id holds"],
    [PERSONAL, { documentId: EMAIL }, "document_id holds"],
    [PERSONAL, { factType: EMAIL }, "fact_type holds"],
    [{ barriers: { validation } }, { content: "1234567" }, "limit of 6 characters"],
    [{ barriers: { validation } }, { contentType: "code" }, "content_type must"],
    [{ homeostasis: { retain_max_content_bytes: 3 } }, { content: "éé" }, "limit of 3 bytes"],
    [{ barriers: { metadata: { max_metadata_size_bytes: 6 } } }, { metadata: { a: 1 } }, "6 bytes"],
  ])("under %j refuse %j", (config, fields, message) => {
    expect(() => screen(config, fields)).toThrow(message);
    expect(() => screen(config, fields)).not.toThrow(EMAIL);
  });
});
