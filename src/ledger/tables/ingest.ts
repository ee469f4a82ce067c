/** How far a polled source has read, and whose turn it is. It holds no text and names no bank. */
export interface PollRow {
  source_id: string;
  /** A digest of what is polled and where it goes. When that changes, reading starts afresh. */
  origin: string;
  /** All that was last updated before this has been read. */
  read_until: number;
  /** When the last poll succeeded, or 0. */
  polled_at: number;
  /** No poll starts before this. */
  retry_at: number;
  /** Failed polls in a row. */
  failures: number;
  /** The last failure as anyone may see it, and its cause for an admin. Empty after a success. */
  message: string;
  cause: string;
  /** Rises as a poll begins and as it ends, which shuts out a replica that has lost its turn. */
  turn: number;
  leased_until: number;
}

export interface IngestTables {
  polls: PollRow;
}
