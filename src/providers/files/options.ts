import { z } from "zod";

const MEBIBYTE = 1024 * 1024;

/** A quiet service then makes at most 288 files a day, and readers lag by five minutes. */
const DEFAULT_FILE_SECONDS = 300;
const MAX_FILE_SECONDS = 86_400;

/** A Parquet file is built in memory, and a shutdown waits for the last one. */
const DEFAULT_FILE_BYTES = 32 * MEBIBYTE;
const MAX_FILE_BYTES = 256 * MEBIBYTE;

/** The settings of the `jsonl` and `parquet` sinks. docs/sinks.md describes them. */
export const fileSinkOptionsSchema = z.strictObject({
  path: z.string().min(1),
  max_file_seconds: z.number().positive().max(MAX_FILE_SECONDS).default(DEFAULT_FILE_SECONDS),
  max_file_bytes: z.int().min(1).max(MAX_FILE_BYTES).default(DEFAULT_FILE_BYTES),
});

export type FileSinkOptions = z.output<typeof fileSinkOptionsSchema>;
