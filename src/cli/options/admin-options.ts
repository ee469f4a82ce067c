import { type Command, Option } from "commander";
import { createUrlOption } from "../connection.js";
import { addCredentialOptions, type CredentialOptions } from "./credential-options.js";
import { parseName } from "./flag-values.js";

/** Where an operator's command does its work: on the server at `url`, or else in its own process. */
export interface AdminOptions extends CredentialOptions {
  readonly url?: string;
  readonly config?: string;
  readonly dataDir?: string;
}

/** Adds the flags of `AdminOptions`. A server has its own configuration, so they exclude each other. */
export function addAdminOptions(command: Command): Command {
  const url = createUrlOption("call this server instead of working in this process");
  const config = new Option("--config <file>", "as for serve");
  const dataDir = new Option("--data-dir <folder>", "as for serve").argParser(parseName);
  command
    .optionsGroup("Where:")
    .addOption(url.env("ASTROCYTE_URL").conflicts(["config", "dataDir"]))
    .addOption(config)
    .addOption(dataDir);
  return addCredentialOptions(command);
}
