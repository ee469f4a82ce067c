/** A real server for tests, bound to loopback. */
export interface TestServer<Connection> {
  /** What the service's configuration needs to reach it. It is plain JSON. */
  readonly connection: Connection;
  /** What it is and where it came from, for the test report. */
  readonly description: string;
  /** Where it keeps its files, if they can be read from here. */
  readonly dataFolder?: string;
  /** Absent for a server named in the environment, which the tests do not own. */
  readonly control?: {
    /** Ends it abruptly, as a crash would. */
    stop(): Promise<void>;
    /** Starts it again with the same address and data, and waits until it answers. */
    start(): Promise<void>;
  };
  close(): Promise<void>;
}

export interface StartOptions {
  /** The test will stop it, so one named in the environment will not do. */
  readonly needsControl?: boolean;
  /** A PostgreSQL that is started must sync its commits to disk, as in production. */
  readonly isDurable?: boolean;
}

/** No way to get this server exists on this machine. The message says how to make one. */
export class ServerUnavailable extends Error {}
