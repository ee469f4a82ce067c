import { join } from "node:path";
import { measureFolder } from "../load/footprint.js";
import type { StackName } from "../options.js";

/** Empty stores for one server. */
export interface Storage {
  /** The settings that point the server at them. */
  readonly config: object;
  /** Present when this folder holds everything, so that a copy of it is a copy of the banks. */
  readonly dataFolder?: string;
  /** The bytes on disk of each store that can say. */
  measure(): Promise<Record<string, number>>;
  remove(): Promise<void>;
}

export interface Stack {
  readonly name: StackName;
  /** What it runs on, for the report. */
  readonly description: Readonly<Record<string, string>>;
  /** `folder` is the server's own, and is removed by the caller. */
  createStorage(folder: string): Promise<Storage>;
  close(): Promise<void>;
}

export const EMBEDDED_STACK: Stack = {
  name: "embedded",
  description: {},
  async createStorage(folder) {
    const dataFolder = join(folder, "data");
    return {
      config: { data_dir: dataFolder },
      dataFolder,
      measure: async () => ({ SQLite: await measureFolder(dataFolder) }),
      remove: async () => {},
    };
  },
  close: async () => {},
};
