import { describe, expect, it } from "vitest";
import { generateKey } from "../../../src/access/authentication/tokens/api-key-secret.js";
import { parseSection } from "../../../src/config/parse-section.js";
import { piiPatternsSchema } from "../../../src/config/sections/pii-patterns.js";
import { createPiiScanner, type PiiScanner } from "../../../src/policy/pii/scan.js";

const scan = createPiiScanner();

/** Writes each match as `<type>`. */
function mark(text: string, scanner: PiiScanner = scan) {
  let marked = "";
  let position = 0;
  for (const { type, start, end } of scanner(text)) {
    marked += `${text.slice(position, start)}<${type}>`;
    position = end;
  }
  return marked + text.slice(position);
}

const fake = (prefix: string, length: number) => prefix + "FAKE0".repeat(20).slice(0, length);
const keyLine = (word: string) => `-----${word} RSA ${"PRIVATE"} KEY-----`;

const FOUND = {
  email: ["ana@example.com", "o'neil+x@mail.example.co.uk", "zoë@bücher.example", "ａ＠ｂ．ｃｏｍ"],
  phone: [
    ...["+1 415 555 2671", "+14155552671", "+44 (0)20 7946 0958", "+33 1 23 45 67 89"],
    ...["(415) 555-2671", "415-555-2671", "415.555.2671", "415 555 2671", "555-123-4567"],
    ...["1-800-555-0199", "020 7946 0958", "07911 123456", "01 23 45 67 89", "01.23.45.67.89"],
    ...["030 12345678", "(02) 9374 4000", "０９０－１２３４－５６７８", "0044 20 7946 0958"],
  ],
  credit_card: [
    ...["4111111111111111", "4111 1111 1111 1111", "5555-5555-5555-4444", "3782 822463 10005"],
    ...["2223003122003222", "6011111111111117", "30569309025904", "3530111333300000"],
    "４１１１ １１１１ １１１１ １１１１",
    "4111\u00a01111\u202f1111\u00a01111",
    "4111\u200b1111\u200b1111\u200b1111",
  ],
  iban: ["DE89370400440532013000", "GB82 WEST 1234 5698 7654 32", "be68 5390 0754 7034"],
  ssn: ["123-45-6789", "078\u201105\u20111120"],
  ip_address: [
    ...["192.0.2.17", "2001:db8::1", "fe80::1", "::ffff:192.0.2.1", "2001:db8::"],
    "2001:0db8:85a3:0000:0000:8a2e:0370:7334",
  ],
  secret: [
    ...[fake("AKIA", 16), fake("ghp_", 36), fake("github_pat_", 60), fake("sk-proj-", 48)],
    ...[fake("xoxb-", 30), fake("sk_live_", 24), fake("AIza", 35)],
    [fake("eyJ", 20), fake("eyJ", 20), fake("", 43)].join("."),
    [keyLine("BEGIN"), fake("", 64), fake("", 8), keyLine("END")].join("\n"),
    [keyLine("BEGIN"), fake("", 64), fake("", 64)].join("\n"),
  ],
};

const IN_CONTEXT = [
  ["4111 1111 1111 1111 2027", "<credit_card> 2027"],
  ["in 2024 4111 1111 1111 1111 12/27", "in 2024 <credit_card> 12/27"],
  ["4111111111111111 5555555555554444", "<credit_card> <credit_card>"],
  ["The card for this order: 4111111111111111", "The card for this order: <credit_card>"],
  ["Order 12345, card 4111111111111111", "Order 12345, card <credit_card>"],
  ["4111111111111111@example.com", "<credit_card>"],
  ["BE68 5390 0754 7034 from Ana", "<iban> from Ana"],
  ["My SSN is 123456789, or ssn: 123 45 6789", "My SSN is <ssn>, or ssn: <ssn>"],
  ["Call me at 4155552671 or tel. 555-0199", "Call me at <phone> or tel. <phone>"],
  ["+44 20 7946 0958 24 hours a day", "<phone> 24 hours a day"],
  ["2024-05-15 020 7946 0958", "2024-05-15 <phone>"],
  ["[2001:db8::1]:443 and 192.0.2.1:80/x", "[<ip_address>]:443 and <ip_address>:80/x"],
  ["ip:2001:db8::1: refused", "ip:<ip_address>: refused"],
  ["😀\u200b 連絡はana@example.comまで", "😀\u200b 連絡は<email>まで"],
  [`postgres://app:${fake("", 9)}@db.example.com/x`, "postgres://app:<secret>@db.example.com/x"],
  [`DB_PASSWORD=${fake("", 9)} next`, "DB_PASSWORD=<secret> next"],
  [`{"password": "${fake("a b ", 4)}", "a": 1}`, '{"password": "<secret>", "a": 1}'],
  [`api_key: ${fake("", 12)}`, "api_key: <secret>"],
  [`My password is ${fake("", 9)} now`, "My password is <secret> now"],
  [`Authorization: Basic ${fake("", 12)}`, "Authorization: Basic <secret>"],
];

const ORDINARY = [
  ...["2024-05-15", "15/05/2024", "01.02.2024", "05-06-2024 10:30", "2024-05-15T12:30:45.123Z"],
  ...["12:30:45", "0900-1700", "2019-2024", "2021 2022 2023 2024", "10:30:00+0530", "20240515"],
  ...["version 1.2.3.4", "v1.2.3.4", "Version: 10.0.0.1", "1.2.3", "1.2.3.4.5", "lib==1.2.3.4"],
  ...["Chrome/120.0.0.0", "react@18.2.0", "logo@2x.png", "git@example.com:team/repo.git"],
  ...["$1,299.99", "€1.234.567,89", "2 125 550 000 €", "$415 555 2671", "+12.5%", "+1 000 000"],
  ...["order 4111111111111111", "Order #4111-1111-1111-1111", "invoice no. 415-555-2671"],
  ...["tracking number is 9400 4111 1111 1111 1111 00", "ORD-123-45-6789", "112-1234567-1234567"],
  ...['"order_id": "5555555555554444"', "1Z999AA10123456784", "4111111111111112"],
  ...["1234567812345670", "0.4111111111111111", "DE89370400440532013001", "000-12-3456"],
  ...["41111111-1111-1111-8111-111111111111", "de89370400440532013000abcdef0123456789ab"],
  ...["ISBN 978-0-306-40615-7", "978-3-16-148410-0", "0-306-40615-2", "ISBN 0306406152"],
  ...["a::b", "std::vector", "dead::beef", "items[1000::2]", "00:1a:2b:3c:4d:5e", "999.1.1.1"],
  ...["1715774400", "1715774400123", "2147483647", "123456789", "+37.774929, -122.419416"],
  ...["password: string", "password=$DB_PASSWORD", "token = readToken()", "The secret: patience"],
  ...["The password is incorrect", "password=[SECRET_REDACTED]", "max_tokens=4096"],
  ...["sk-learn-is-a-library-for-python", "http://localhost:8080/a@b", "94103-1234"],
];

describe("the scanner", () => {
  const cases = Object.entries(FOUND).flatMap(([type, texts]) => texts.map((text) => [type, text]));

  it.each(cases)("finds the whole of %s %#", (type, text) => {
    expect(mark(text)).toBe(`<${type}>`);
    expect(mark(`Use ${text}. Thanks`)).toBe(`Use <${type}>. Thanks`);
  });

  it.each(IN_CONTEXT)("takes no more and no less than it should %#", (text, expected) => {
    expect(mark(text)).toBe(expected);
  });

  it.each(ORDINARY)("leaves %s intact", (text) => {
    expect(mark(text)).toBe(text);
    expect(scan(`See ${text}. Thanks`)).toEqual([]);
  });

  it("finds the server's own API keys", () => {
    expect(mark(generateKey().secret)).toBe("<secret>");
  });

  it("gives offsets and a replacement", () => {
    expect(scan("Pay 4111111111111111")).toEqual([
      { type: "credit_card", start: 4, end: 20, replacement: "[CC_REDACTED]" },
    ]);
  });

  it("knows the national numbers of the countries that it is given", () => {
    expect(mark("Try 6123 4567")).toBe("Try 6123 4567");
    expect(mark("Try 6123 4567", createPiiScanner({ countries: ["SG"] }))).toBe("Try <phone>");
  });
});

describe("custom patterns", () => {
  const scannerOf = (pattern: string) => createPiiScanner({ patterns: [{ name: "id", pattern }] });

  it("match at the original offsets, whatever the width of the digits", () => {
    const scanner = scannerOf(String.raw`\bE-\d{4}\b`);
    expect(mark("😀 E-1234, E-１２３４ and XE-1234", scanner)).toBe("😀 <id>, <id> and XE-1234");
    expect(scanner("E-1234")[0]?.replacement).toBe("[ID_REDACTED]");
  });

  it("find each of many matches whole", () => {
    const gaps = Array.from({ length: 300 }, (_, index) => "😀 ".repeat(index));
    expect(mark(gaps.join("E-123456"), scannerOf(String.raw`E-\d+`))).toBe(gaps.join("<id>"));
  });

  it("anchor to the text and not to each search", () => {
    expect(mark("aaa", scannerOf("^a"))).toBe("<id>aa");
    expect(mark("a 😀 b", scannerOf(String.raw`\b`))).toBe("a 😀 b");
  });

  it.each(["(?<=a)b", String.raw`(a)\1`, "(", "a*"])("are refused by name for %s", (pattern) => {
    expect(() => parseSection(piiPatternsSchema, [{ name: "badge", pattern }], "patterns")).toThrow(
      /patterns\[0\]\.pattern of "badge"/,
    );
  });
});
