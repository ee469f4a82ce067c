/** What the vendors' SDKs say about an error that an API reported. */
interface FaultDetails {
  readonly message: string;
  readonly status?: number | undefined;
  readonly headers?: Headers | undefined;
  readonly code?: string | null | undefined;
  readonly type?: string | null | undefined;
  readonly param?: string | null | undefined;
}

/** An error that an API reported. It may quote the key or the prompt: see `toSafeError`. */
export class ApiFault extends Error {
  override readonly name = "ApiFault";
  /** Undefined for an error inside a stream. */
  readonly status: number | undefined;
  readonly headers: Headers | undefined;
  readonly code: FaultDetails["code"];
  readonly type: FaultDetails["type"];
  readonly param: FaultDetails["param"];

  constructor(details: FaultDetails) {
    super(details.message);
    this.status = details.status;
    this.headers = details.headers;
    this.code = details.code;
    this.type = details.type;
    this.param = details.param;
  }
}

/** A request that got no response. */
export class Unreachable extends Error {
  override readonly name = "Unreachable";

  constructor(cause: unknown) {
    super("no response", { cause });
  }
}
