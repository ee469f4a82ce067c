import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { serversFolder } from "./local-process.js";

/** The folders that conda-environment.sh makes. */
const ENVIRONMENTS = ["deploy", "postgres", "tools"];

/** The command for a program: the copy from `.ci/install-servers`, or else the one on PATH. */
export function findProgram(name: string): string {
  const copies = ENVIRONMENTS.map((environment) => join(serversFolder(), environment, "bin", name));
  return copies.find((copy) => existsSync(copy)) ?? name;
}

/** For `skipIf`. Where nothing may be skipped it is false, so that the tests fail. */
export function lacksProgram(name: string): boolean {
  return (
    !process.env.ASTROCYTE_TEST_REQUIRE_SERVERS &&
    spawnSync(findProgram(name), ["--help"]).error !== undefined
  );
}
