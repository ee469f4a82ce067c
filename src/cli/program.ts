import { createRequire } from "node:module";
import { Command } from "commander";
import { createEvalCommand } from "./commands/eval.js";
import { createForgetCommand } from "./commands/forget.js";
import { createRecallCommand } from "./commands/recall.js";
import { createReflectCommand } from "./commands/reflect.js";
import { createRetainCommand } from "./commands/retain.js";
import { createServeCommand } from "./commands/serve.js";

// Importing JSON as a module prints an experimental warning on some supported versions of Node.
const manifest: { version: string; description: string } = createRequire(import.meta.url)(
  "#package",
);

/** The `astrocyte` program with all its commands. */
export function createProgram(): Command {
  return new Command("astrocyte")
    .description(manifest.description)
    .version(manifest.version)
    .addCommand(createServeCommand())
    .addCommand(createRetainCommand())
    .addCommand(createRecallCommand())
    .addCommand(createReflectCommand())
    .addCommand(createForgetCommand())
    .addCommand(createEvalCommand());
}
