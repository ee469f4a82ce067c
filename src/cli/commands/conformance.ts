import type { JsonObject } from "@bufbuild/protobuf";
import { Command, InvalidArgumentError } from "commander";
import { KIND_NAMES } from "../../app/conformance/kind-names.js";
import type { SubjectOptions } from "../../app/conformance/open-subject.js";
import type { CheckResult } from "../../app/conformance/report.js";
import { withTimeLimit } from "../../errors/time-limit.js";
import { readTlsOptions } from "../options/credential-options.js";
import { collectMetadata, parseName, wholeNumberParser } from "../options/flag-values.js";
import { formatResult, formatVerdict } from "../output/conformance.js";
import { print, printJson, printNote } from "../output/terminal.js";
import { listenForStop } from "../service/stop-signal.js";

/** Enough for a full batch on a slow model. A whole check has 90 seconds. */
const DEFAULT_TIMEOUT_SECONDS = 60;
const MAX_TIMEOUT_SECONDS = 90;

interface ConformanceOptions {
  readonly kind?: string[];
  readonly json?: boolean;
  readonly timeout: number;
  readonly option?: JsonObject;
  readonly tls?: boolean;
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
  readonly serverName?: string;
}

function collectKinds(value: string, earlier: readonly string[] = []): string[] {
  if (!KIND_NAMES.includes(value)) {
    throw new InvalidArgumentError(`Expected one of ${KIND_NAMES.join(", ")}.`);
  }
  return [...earlier, value];
}

function toTls(options: ConformanceOptions): SubjectOptions["tls"] {
  const hasFiles = readTlsOptions(options) !== undefined;
  if (!(hasFiles || options.tls || options.serverName)) {
    return undefined;
  }
  const { ca, cert, key, serverName } = options;
  return { ca_file: ca, cert_file: cert, key_file: key, server_name: serverName };
}

/** Prints results as they come, under the name of their suite. */
function createResultPrinter(): (kind: string, result: CheckResult) => void {
  let heading: string | undefined;
  return (kind, result) => {
    if (kind !== heading) {
      print(kind);
      heading = kind;
    }
    print(formatResult(result));
  };
}

async function conformance(target: string, options: ConformanceOptions): Promise<void> {
  const { openSubject } = await import("../../app/conformance/open-subject.js");
  const { runConformance } = await import("../../app/conformance/run-conformance.js");
  const plugin = await openSubject({
    target,
    tls: toTls(options),
    moduleConfig: options.option,
    timeoutSeconds: options.timeout,
  });
  const stop = listenForStop();
  stop.addEventListener("abort", () => printNote("Stopping once this check has cleaned up."));
  try {
    const onResult = options.json ? undefined : createResultPrinter();
    const report = await runConformance(plugin, { kinds: options.kind ?? [], stop, onResult });
    if (options.json) {
      printJson(report);
    } else {
      print(`\n${formatVerdict(report)}`);
    }
    if (!report.conforms) {
      process.exitCode = 1;
    }
  } finally {
    await withTimeLimit(options.timeout * 1000, new AbortController().signal, () => plugin.close());
  }
}

/** `astrocyte conformance`: holds a plugin to the protocol. */
export function createConformanceCommand(): Command {
  return new Command("conformance")
    .description("Check that a plugin keeps the protocol, for each kind that it declares")
    .argument("<address>", "host:port, unix:PATH, or a module such as ./plugin.js")
    .option(
      "--kind <kind>",
      `check only this kind (repeatable): ${KIND_NAMES.join(", ")}`,
      collectKinds,
    )
    .option("--json", "print the report as JSON")
    .option(
      "--timeout <seconds>",
      "the deadline of each call",
      wholeNumberParser(1, MAX_TIMEOUT_SECONDS),
      DEFAULT_TIMEOUT_SECONDS,
    )
    .option(
      "--option <key=value>",
      "a module's setting, or a JSON object of them (repeatable)",
      collectMetadata,
    )
    .action(conformance)
    .optionsGroup("TLS:")
    .option("--tls", "use TLS, as each of the flags below implies")
    .option(
      "--ca <file>",
      "the CA of the plugin's certificate (default: the public ones)",
      parseName,
    )
    .option("--cert <file>", "a client certificate", parseName)
    .option("--key <file>", "that certificate's private key", parseName)
    .option(
      "--server-name <name>",
      "the name in the plugin's certificate (default: its host)",
      parseName,
    );
}
