import { timestampDate } from "@bufbuild/protobuf/wkt";
import { Command, Option } from "commander";
import { AdminService } from "../../../gen/astrocyte/v1/admin_service_pb.js";
import {
  type Event,
  EventSchema,
  SkipEventsResponseSchema,
} from "../../../gen/astrocyte/v1/events_pb.js";
import {
  addConnectionOptions,
  type ConnectionOptions,
  withClient,
  withServiceClient,
} from "../connection.js";
import {
  collectNames,
  DEFAULT_BANK,
  parseName,
  wholeNumberParser,
} from "../options/flag-values.js";
import { print, printMessage, printNote, toPrintedJson } from "../output/terminal.js";
import { counted } from "../output/wording.js";

const parseSequence = wholeNumberParser(0, Number.MAX_SAFE_INTEGER);

interface WatchOptions extends ConnectionOptions {
  readonly bank: string;
  readonly after?: number;
  readonly fromOldest?: boolean;
  readonly type?: string[];
  readonly limit?: number;
  readonly json?: boolean;
}

interface SkipOptions extends ConnectionOptions {
  readonly bank?: string;
  readonly through: number;
  readonly json?: boolean;
}

function formatEvent({ sequence, timestamp, type, data }: Event): string {
  const time = timestamp && timestampDate(timestamp).toISOString();
  return [sequence, time, type, JSON.stringify(data ?? {})].join("  ");
}

async function watch(options: WatchOptions): Promise<void> {
  const { bank: bankId, after, fromOldest, type: types } = options;
  const afterSequence = after === undefined ? undefined : BigInt(after);
  const ending = new AbortController();
  let left = options.limit ?? Number.POSITIVE_INFINITY;
  let position: bigint | undefined;
  try {
    await withClient(options, async (client) => {
      const request = { bankId, afterSequence, fromOldest, types };
      for await (const { events, sequence } of client.watchEvents(request, {
        signal: ending.signal,
      })) {
        if (position === undefined) {
          printNote(`Watching bank ${bankId} after event ${sequence}.`);
        }
        for (const event of events.slice(0, left)) {
          print(
            options.json ? JSON.stringify(toPrintedJson(EventSchema, event)) : formatEvent(event),
          );
        }
        left -= events.length;
        position = sequence;
        if (left <= 0 || !process.stdout.writable) {
          return;
        }
      }
    });
  } catch (error) {
    if (position !== undefined) {
      printNote(`To go on from here, add --after ${position}.`);
    }
    throw error;
  } finally {
    ending.abort();
  }
}

async function skip(consumer: string, options: SkipOptions): Promise<void> {
  const request = { consumer, bankId: options.bank, throughSequence: BigInt(options.through) };
  const response = await withServiceClient(AdminService, options, (admin) =>
    admin.skipEvents(request),
  );
  if (options.json) {
    printMessage(SkipEventsResponseSchema, response);
  } else {
    print(`${consumer} goes on without ${counted(response.skippedCount, "event", "events")}.`);
  }
}

/** `astrocyte events`: follows a bank's stream, and moves a stuck consumer on. */
export function createEventsCommand(): Command {
  const watchCommand = new Command("watch")
    .description("Print a bank's events as they happen (the default)")
    .option("-b, --bank <id>", "the bank to watch", parseName, DEFAULT_BANK)
    .option("--after <sequence>", "begin after this event", parseSequence)
    .addOption(
      new Option("--from-oldest", "begin with the oldest event that is kept").conflicts("after"),
    )
    .option("--type <type>", "only events of this type; repeatable", collectNames)
    .option(
      "-n, --limit <count>",
      "stop after this many events",
      wholeNumberParser(1, Number.MAX_SAFE_INTEGER),
    )
    .option("--json", "print each event as a line of JSON")
    .action(watch);
  const skipCommand = new Command("skip")
    .description("Make a hook or a sink go on without events that it refuses")
    .argument("<consumer>", "a name from `astrocyte jobs list`")
    .option("-b, --bank <id>", "the bank; leave it out for a breaker's events", parseName)
    .requiredOption("--through <sequence>", "the last event to skip (required)", parseSequence)
    .option("--json", "print the response as JSON")
    .action(skip);
  return new Command("events")
    .description("Watch a bank's events, or skip those that a consumer refuses")
    .addCommand(addConnectionOptions(watchCommand), { isDefault: true })
    .addCommand(addConnectionOptions(skipCommand));
}
