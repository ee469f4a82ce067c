import type { AdminDependencies } from "../dependencies.js";
import type { AdminUseCases } from "../use-cases.js";
import { backup } from "./backup.js";
import { exportBank } from "./export-bank.js";
import { importBank } from "./import/import-bank.js";

export function createArchiveUseCases(
  dependencies: AdminDependencies,
): Pick<AdminUseCases, "exportBank" | "importBank" | "backup"> {
  return {
    exportBank: (request, call) => exportBank(dependencies, request, call),
    importBank: (request, call) => importBank(dependencies, request, call),
    backup: (_request, call) => backup(dependencies, call),
  };
}
