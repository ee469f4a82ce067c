import { cpSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { runProgram } from "../support/run-program.js";
import { scratchFolder } from "../support/scratch.js";
import { findProgram } from "../support/servers/programs.js";

const SHIPPED = join(import.meta.dirname, "..", "..", "deploy", "compose");

const words = z.array(z.string()).nullish();
const mounts = z.array(z.object({ source: z.string(), target: z.string() })).default([]);
const files = z.record(z.string(), z.object({ file: z.string() }));

const serviceSchema = z.looseObject({
  image: z.string(),
  entrypoint: words,
  command: words,
  environment: z.record(z.string(), z.string()).default({}),
  ports: z.array(z.object({ host_ip: z.string().optional() })).default([]),
  configs: mounts,
  secrets: mounts,
  volumes: mounts,
});

const projectSchema = z.object({
  services: z
    .object({
      "astrocyte-1": serviceSchema,
      "astrocyte-2": serviceSchema,
      certs: serviceSchema,
      postgres: serviceSchema,
      qdrant: serviceSchema,
      neo4j: serviceSchema,
    })
    .strict(),
  configs: files,
  secrets: files,
});

export type Project = z.output<typeof projectSchema>;
export type ComposeService = z.output<typeof serviceSchema>;

/** A copy of the shipped folder, with none of a developer's passwords or keys. */
export function copyProject(): string {
  const folder = scratchFolder();
  for (const name of ["compose.yaml", "astrocyte.yaml", "setup.sh"]) {
    cpSync(join(SHIPPED, name), join(folder, name));
  }
  return folder;
}

/** The project as Compose itself checks and resolves it. */
export async function readProject(cwd: string): Promise<Project> {
  const args = ["--profile", "setup", "config", "--format", "json"];
  const text = await runProgram(findProgram("docker-compose"), args, { cwd });
  return projectSchema.parse(JSON.parse(text));
}

export async function setUpProject(folder = copyProject()): Promise<Project> {
  await runProgram(join(folder, "setup.sh"), []);
  return readProject(folder);
}
