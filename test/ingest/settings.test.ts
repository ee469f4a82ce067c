import { expect, it } from "vitest";
import { checkSources } from "../../src/app/check-sources.js";
import { parseConfig } from "../../src/config/schema.js";

const webhook = { type: "webhook", auth: { secret: "s" }, target_bank: "notes" };
const poll = { type: "poll", driver: "github", path: "acme/app", target_bank: "notes" };
const stream = { type: "stream", url: "redis://127.0.0.1", topic: "t", target_bank: "notes" };

it.each([
  [{ ...webhook, auth: {} }, "auth.secret is required"],
  [{ ...webhook, auth: { type: "none", secret: "s" } }, "auth.secret has no effect"],
  [{ ...webhook, topic: "t" }, "topic has no effect on a webhook source"],
  [{ ...webhook, extraction_profile: "x" }, "extraction_profile is not supported"],
  [{ ...webhook, target_bank: null }, "target_bank or target_bank_template is required"],
  [{ ...webhook, target_bank: null, target_bank_template: "{user}" }, "target_bank_template must"],
  [{ ...webhook, principal: "system:admin-token" }, "principal must have"],
  [{ ...poll, interval_seconds: 59 }, "interval_seconds must be at least 60"],
  [{ ...poll, path: "acme/.." }, "path must name a repository"],
  [{ ...poll, url: "http://github.example", auth: { token: "t" } }, "url must be https://"],
  [{ ...stream, driver: "kafka", url: "a:9092,b:9092" }, "driver must be redis: Kafka"],
  [{ ...stream, url: "redis://127.0.0.1?tls=1" }, "url must have the form"],
  [{ ...stream, dead_letter_topic: "t" }, "dead_letter_topic must differ"],
  [{ ...stream, tls: { ca_file: "ca.crt" } }, "tls has no effect"],
  [{ ...stream, url: "rediss://127.0.0.1", tls: { ca_file: "absent" } }, "tls.ca_file cannot be"],
])("refuses a source, and says why (%#)", (source, message) => {
  expect(() => checkSources(parseConfig({ sources: { in: source } }))).toThrow(
    `sources.in.${message}`,
  );
});
