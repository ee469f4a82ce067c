import { randomUUID } from "node:crypto";
import { join } from "node:path";

/**
 * A segment is a file of the spool, which becomes one finished file. It is `open` while its writer
 * appends to it, and `closed` once any replica has renamed it. A `draft` is a finished file in the
 * making.
 */
export type Stage = "open" | "closed" | "draft";

export interface Segment {
  /** When it began, and a UUID. Nothing from an event is in it. */
  readonly id: string;
  readonly startedAt: number;
}

const FILE_NAME =
  /^((\d{4}-\d\d-\d\dT\d\d)(\d\d)(\d\d\.\d{3}Z)-[\da-f-]{36})(?:\.[\da-f-]{36})?\.(\w+)$/;

export function newSegment(startedAt: number): Segment {
  // Some file systems and most Hadoop tools refuse a colon.
  const time = new Date(startedAt).toISOString().replaceAll(":", "");
  return { id: `${time}-${randomUUID()}`, startedAt };
}

/** A draft's path is new each time, since two replicas may be finishing one segment. */
export function segmentPath(spool: string, { id }: Segment, stage: Stage): string {
  return join(spool, stage === "draft" ? `${id}.${randomUUID()}.draft` : `${id}.${stage}`);
}

/** The segment that a file of the spool belongs to, if it is at that stage. */
export function parseSegment(fileName: string, stage: Stage): Segment | undefined {
  const [, id, hour, minute, second, ending] = FILE_NAME.exec(fileName) ?? [];
  return id !== undefined && ending === stage
    ? { id, startedAt: Date.parse(`${hour}:${minute}:${second}`) }
    : undefined;
}
