#!/usr/bin/env node
import { describeError } from "../errors/describe-error.js";
import { StartupError } from "../errors/startup-error.js";
import { CommandError } from "./command-error.js";
import { flushOutput, printError, printNote, surviveClosedPipes } from "./output/terminal.js";
import { createProgram } from "./program.js";
import { obeySignalsAsInit } from "./service/stop-signal.js";

surviveClosedPipes();
obeySignalsAsInit();
try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommandError || error instanceof StartupError) {
    printError(error.message);
  } else {
    printError(describeError(error));
    printNote(error instanceof Error ? (error.stack ?? "") : "");
  }
  process.exitCode = 1;
}
await flushOutput();
// An abandoned start or an overrun close leaves work pending, which must not keep the process alive.
process.exit();
