import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pythonEnvironment } from "../python-environment.js";

/**
 * Generated code refuses a runtime older than its generator, so this sets the floors in
 * sdk/python/pyproject.toml. It is not the latest, since many libraries do not allow protobuf 7.
 */
const TOOLS = ["grpcio-tools==1.76.0", "protobuf==6.33.1"];

const PACKAGE = "sdk/python/src/astrocyte_client";
const FOLDER = `${PACKAGE}/gen`;

export const folders = [FOLDER];

/** protoc names modules after their protos, but `astrocyte` is another project's package. */
function renameModules(source) {
  return source
    .replaceAll(/^from astrocyte\./gm, "from astrocyte_client.gen.")
    .replaceAll("(DESCRIPTOR, 'astrocyte.", "(DESCRIPTOR, 'astrocyte_client.gen.");
}

export async function generate(root) {
  const bin = await pythonEnvironment("generators", { packages: TOOLS });
  execFileSync("buf", ["generate", "--template", "sdk/python/buf.gen.yaml", "--output", root], {
    stdio: "inherit",
    env: { ...process.env, PATH: `${bin}${delimiter}${process.env.PATH}` },
  });

  const folder = join(root, FOLDER);
  renameSync(join(root, PACKAGE, "astrocyte"), folder);
  for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
    const path = join(entry.parentPath, entry.name);
    if (entry.isDirectory()) {
      writeFileSync(join(path, "__init__.py"), "");
    } else {
      writeFileSync(path, renameModules(readFileSync(path, "utf8")));
    }
  }
  writeFileSync(join(folder, "__init__.py"), "");
}
