// Reads the part of the Dockerfile syntax that this project uses.

export interface Instruction {
  readonly name: string;
  /** Leading flags, such as `from` and `chown`. */
  readonly flags: Readonly<Record<string, string | undefined>>;
  readonly text: string;
}

const INSTRUCTION = /^([A-Z]+)\s+((?:--\S+\s+)*)(.*)$/;

/** The lines of a file that are neither blank nor comments. */
export function meaningfulLines(source: string): string[] {
  return source.split("\n").filter((line) => !/^\s*(#|$)/.test(line));
}

export function parseDockerfile(source: string): Instruction[] {
  return meaningfulLines(source.replaceAll("\\\n", " ")).map((line) => {
    const [, name, flags = "", text = ""] = INSTRUCTION.exec(line) ?? [];
    if (name === undefined) {
      throw new Error(`This is no instruction: ${line}`);
    }
    const pairs = [...flags.matchAll(/--([^=]+)=(\S+)/g)].map(([, key, value]) => [key, value]);
    return { name, flags: Object.fromEntries(pairs), text };
  });
}

/** Reads `NAME=value` pairs, whose values may refer to `variables`. */
export function readAssignments(
  text: string,
  variables: NodeJS.ProcessEnv,
): Record<string, string> {
  const expanded = text.replace(/\$\{?(\w+)\}?/g, (_, name: string) => variables[name] ?? "");
  const pairs = [...expanded.matchAll(/(\w+)="?([^\s"]*)/g)];
  return Object.fromEntries(pairs.map(([, name, value]) => [name, value]));
}
