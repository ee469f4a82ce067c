import { execFile } from "node:child_process";

export interface ProgramOptions {
  readonly cwd?: string;
  /** In place of this process's environment. */
  readonly env?: NodeJS.ProcessEnv;
  readonly input?: string;
}

const MAX_OUTPUT_BYTES = 64 * 1024 * 1024;

/** This process's environment, without the settings of Astrocyte, or of the npm that runs tests. */
export function userEnvironment(): NodeJS.ProcessEnv {
  const isOwn = (name: string): boolean => /^(ASTROCYTE_|npm_)/.test(name);
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !isOwn(name)));
}

/** Gives a program's standard output. If it fails, the error holds all that it wrote. */
export function runProgram(
  command: string,
  args: readonly string[],
  { cwd, env = userEnvironment(), input }: ProgramOptions = {},
): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { cwd, env, maxBuffer: MAX_OUTPUT_BYTES };
    const child = execFile(command, args, options, (error, stdout) => {
      if (error === null) {
        resolve(stdout);
      } else {
        reject(new Error(`${error.message}\n${stdout}`));
      }
    });
    child.stdin?.end(input);
  });
}
