/** The limits that docs/archives.md publishes. */
export const ARCHIVE_LIMITS = {
  /** With a header beside it, one line still fits a request. */
  lineBytes: 8 * 1024 * 1024,
  headerBytes: 16 * 1024,
  runLines: 1000,
  /** A longer line is exported without its vectors, since gRPC clients read 4 MiB by default. */
  embeddedLineBytes: 3 * 1024 * 1024,
} as const;
