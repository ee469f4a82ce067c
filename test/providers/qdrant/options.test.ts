import { describe, expect, it } from "vitest";
import { openStore, parseOptions } from "./fixture.js";
import { makeCertificates } from "./loopback.js";

const url = "https://qdrant.invalid";

describe("Qdrant options", () => {
  it("needs only a URL", () => {
    expect(parseOptions({ url })).toEqual({ url, collection_prefix: "astrocyte" });
  });

  it.each([
    [{}, "url "],
    [{ url: "qdrant.invalid:6333" }, "url must be an http"],
    [{ url: "https://me:secret@qdrant.invalid" }, "url must have no user name"],
    [{ url, api_key: "two\nlines" }, "api_key must be one line"],
    [{ url, collection_prefix: "a/b" }, "collection_prefix must be made of"],
    [{ url, shard_number: 0 }, "shard_number must be at least 1"],
    [{ url, write_consistency_factor: 2 }, "write_consistency_factor needs a replication_factor"],
    [{ url: "http://qdrant.invalid", tls: { ca_file: "ca.pem" } }, "tls needs an https"],
    [{ url, tls: { cert_file: "client.pem" } }, "tls must have both"],
    [{ url, tls: { ca_file: "absent.pem" } }, "tls.ca_file cannot be used: ENOENT"],
  ])("refuses %j", (settings, problem) => {
    expect(() => openStore(settings)).toThrow(`vector_store_config.${problem}`);
  });

  it("refuses files that are not what they are named as", () => {
    const { client, server } = makeCertificates();
    expect(() => openStore({ url, tls: { ca_file: client.key_file } })).toThrow(
      "tls.ca_file cannot",
    );
    const mismatched = { ...client, key_file: server.key_file };
    expect(() => openStore({ url, tls: mismatched })).toThrow("key values mismatch");
  });
});
