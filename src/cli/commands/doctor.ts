import { create } from "@bufbuild/protobuf";
import { Command } from "commander";
import {
  AdminService,
  type DependencyCheck,
  DiagnoseRequestSchema,
  DiagnoseResponseSchema,
} from "../../../gen/astrocyte/v1/admin_service_pb.js";
import { withServiceClient } from "../connection.js";
import { type AdminOptions, addAdminOptions } from "../options/admin-options.js";
import { formatDiagnosis } from "../output/diagnosis.js";
import { print, printMessage } from "../output/terminal.js";

interface DoctorOptions extends AdminOptions {
  readonly json?: boolean;
  readonly quick?: boolean;
}

async function runChecks(options: DoctorOptions): Promise<DependencyCheck[]> {
  const request = create(DiagnoseRequestSchema, { skipDrift: options.quick });
  const callServer = (url: string): Promise<DependencyCheck[]> =>
    withServiceClient(
      AdminService,
      { ...options, url },
      async (admin) => (await admin.diagnose(request)).checks,
    );
  if (options.url !== undefined) {
    return callServer(options.url);
  }
  const { diagnoseInProcess } = await import("../service/own-process.js");
  return diagnoseInProcess(options, request, callServer);
}

async function doctor(options: DoctorOptions): Promise<void> {
  const checks = await runChecks(options);
  const healthy = checks.every((check) => check.ok);
  const report = create(DiagnoseResponseSchema, { checks, healthy });
  if (options.json) {
    printMessage(DiagnoseResponseSchema, report);
  } else {
    print(formatDiagnosis(report));
  }
  if (!healthy) {
    process.exitCode = 1;
  }
}

/** `astrocyte doctor`: reports what is wrong, and mends nothing. */
export function createDoctorCommand(): Command {
  const command = new Command("doctor")
    .description("Check the configuration and each dependency, and look for drift in the indexes")
    .option("--quick", "do not look for drift, which reads every index")
    .option("--json", "print the report as JSON")
    .action(doctor);
  return addAdminOptions(command);
}
