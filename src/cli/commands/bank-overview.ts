import { create } from "@bufbuild/protobuf";
import { ConnectError } from "@connectrpc/connect";
import { Command } from "commander";
import { AdminService } from "../../../gen/astrocyte/v1/admin_service_pb.js";
import {
  ListBankHealthResponseSchema,
  ResumeBankResponseSchema,
} from "../../../gen/astrocyte/v1/analytics_pb.js";
import { ErrorDetailSchema, ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import { type ConnectionOptions, withServiceClient } from "../connection.js";
import { formatOverview } from "../output/bank-health.js";
import { print, printMessage, printNote } from "../output/terminal.js";
import { readAllBanks } from "../read-all-banks.js";

/** Two sparklines of this many days leave a line room for the rest. */
const TREND_DAYS = 14;

interface OverviewOptions extends ConnectionOptions {
  readonly json?: boolean;
  readonly fresh?: boolean;
  readonly reason?: string;
}

function isAnalyticsOff(error: unknown): boolean {
  const [detail] = ConnectError.from(error).findDetails(ErrorDetailSchema);
  return detail?.reason === ErrorReason.NOT_CONFIGURED;
}

/** Returns false, having printed nothing, if the server has analytics off. */
function showOverview(options: OverviewOptions): Promise<boolean> {
  return withServiceClient(AdminService, options, async (admin) => {
    const healths = await readAllBanks((pageToken) =>
      admin.listBankHealth({ pageToken, fresh: options.fresh, trendDays: TREND_DAYS }),
    ).catch((error) => (isAnalyticsOff(error) ? undefined : Promise.reject(error)));
    if (healths === undefined) {
      return false;
    }
    if (options.json) {
      const all = create(ListBankHealthResponseSchema, { banks: healths });
      printMessage(ListBankHealthResponseSchema, all);
    } else {
      const banks = await readAllBanks((pageToken) => admin.listBanks({ pageToken }));
      print(healths.length === 0 ? "There are no banks." : formatOverview(banks, healths));
    }
    return true;
  });
}

/** `astrocyte banks overview`. With analytics off it falls back on `list`. */
export function createOverviewCommand(list: (options: OverviewOptions) => Promise<void>): Command {
  return new Command("overview")
    .description("Show each bank's health, and two weeks of its traffic")
    .option("--fresh", "assess each bank now, instead of showing its last scheduled check")
    .action(async (options: OverviewOptions) => {
      if (!(await showOverview(options))) {
        printNote("Bank analytics is off, so this is a plain list.");
        await list(options);
      }
    });
}

async function resume(bankId: string, options: OverviewOptions): Promise<void> {
  const response = await withServiceClient(AdminService, options, (admin) =>
    admin.resumeBank({ bankId, reason: options.reason }),
  );
  const { ended } = response;
  if (options.json) {
    printMessage(ResumeBankResponseSchema, response);
  } else if (ended === undefined) {
    print(`Bank ${bankId} did not count as noisy.`);
  } else {
    print(`Resumed bank ${bankId}: ended ${ended.action} for ${ended.signals.join(", ")}.`);
  }
}

/** `astrocyte banks resume`. */
export function createResumeCommand(): Command {
  return new Command("resume")
    .description("End the warning, throttle or pause of a bank with a noisy agent")
    .argument("<bank>")
    .option("--reason <text>", "why, for the audit log")
    .action(resume);
}
