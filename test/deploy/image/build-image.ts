import { cpSync, mkdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { ROOT } from "../../package/checkout.js";
import { runProgram, userEnvironment } from "../../support/run-program.js";
import { type Base, installBase } from "./base.js";
import {
  type Instruction,
  meaningfulLines,
  parseDockerfile,
  readAssignments,
} from "./dockerfile.js";

/** A stage of the build, as a folder and its settings. */
export interface Image {
  readonly base: Base;
  readonly root: string;
  readonly env: Record<string, string>;
  /** The text of each instruction that only describes a container, such as USER. */
  readonly settings: Record<string, string>;
  workdir: string;
}

const DESCRIPTIONS = ["USER", "VOLUME", "EXPOSE", "HEALTHCHECK", "ENTRYPOINT", "CMD"];

/** The shipped .dockerignore leaves everything out, and then names what goes in. */
function copyContext(context: string): void {
  const [first, ...exceptions] = meaningfulLines(readFileSync(join(ROOT, ".dockerignore"), "utf8"));
  if (first !== "*" || !exceptions.every((line) => /^![^*?]+$/.test(line))) {
    throw new Error(".dockerignore is no longer a list of the paths to send.");
  }
  for (const path of exceptions.map((line) => line.slice(1))) {
    cpSync(join(ROOT, path), join(context, path), { recursive: true });
  }
}

async function copy(image: Image, { flags, text }: Instruction, from: string): Promise<void> {
  const sources = text.split(/\s+/);
  const target = join(image.root, resolve(image.workdir, sources.pop() ?? ""));
  mkdirSync(target, { recursive: true });
  for (const source of sources.map((path) => join(from, path))) {
    // Of a folder, COPY takes the contents.
    const script = 'if [ -d "$1" ]; then cp -a "$1/." "$2"; else cp -a "$1" "$2"; fi';
    await runProgram("sh", ["-c", script, "copy", source, target]);
  }
  await runProgram("chown", ["-R", flags.chown ?? "0:0", target]);
}

async function run({ base, root, env, workdir }: Image, script: string): Promise<void> {
  // A build needs this machine's way to the registries, and nothing else from its home folder.
  const npmFiles = [".npm", ".npmrc"].map((name) => join(homedir(), name));
  const [command, ...args] = base.enter(root);
  const mounts = npmFiles.flatMap((path) => ["--bind-try", path, path]);
  await runProgram(command, [...args, ...mounts, "--chdir", workdir, "sh", "-c", script], {
    env: { ...userEnvironment(), NODE_PATH: "", npm_config_nodedir: base.prefix, ...env },
  });
}

/** Carries out the Dockerfile in `folder`, with no container engine, and gives its last stage. */
export async function buildImage(folder: string): Promise<Image> {
  const context = join(folder, "context");
  copyContext(context);
  const [version, ...instructions] = parseDockerfile(
    readFileSync(join(ROOT, "Dockerfile"), "utf8"),
  );
  const base = await installBase(readAssignments(version?.text ?? "", {}).NODE_VERSION ?? "");
  const rootOf = (stage = "final"): string => join(folder, stage);
  const startStage = (root: string): Image => {
    mkdirSync(root, { recursive: true });
    return { base, root, env: { PATH: base.path }, settings: {}, workdir: "/" };
  };

  let image = startStage(rootOf());
  for (const instruction of instructions) {
    const { name, flags, text } = instruction;
    if (name === "FROM") {
      image = startStage(rootOf(/ AS (\w+)$/.exec(text)?.[1]));
    } else if (name === "WORKDIR") {
      image.workdir = text;
      mkdirSync(join(image.root, text), { recursive: true });
    } else if (name === "ARG" || name === "ENV") {
      Object.assign(image.env, readAssignments(text, image.env));
    } else if (name === "COPY") {
      await copy(image, instruction, flags.from === undefined ? context : rootOf(flags.from));
    } else if (name === "RUN") {
      await run(image, text);
    } else if (DESCRIPTIONS.includes(name)) {
      image.settings[name] = text;
    } else {
      throw new Error(`This builder does not know ${name}.`);
    }
  }
  return image;
}
