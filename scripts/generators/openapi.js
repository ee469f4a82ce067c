import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createFileRegistry, fromBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { describeApi } from "../openapi/document.js";

/** The protos with their comments take a few hundred kilobytes, near Node's default of 1 MiB. */
const MAX_DESCRIPTOR_BYTES = 64 * 1024 * 1024;

export const folders = ["openapi"];

export function generate(root) {
  const descriptors = execFileSync(
    "buf",
    ["build", "proto", "--as-file-descriptor-set", "--output", "-"],
    { maxBuffer: MAX_DESCRIPTOR_BYTES },
  );
  const document = describeApi(
    createFileRegistry(fromBinary(FileDescriptorSetSchema, descriptors)),
  );
  mkdirSync(join(root, "openapi"));
  writeFileSync(join(root, "openapi", "openapi.json"), `${JSON.stringify(document, null, 2)}\n`);
}
