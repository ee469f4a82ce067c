import type { Writable } from "node:stream";
import type { DestinationStream } from "pino";

/** Some 15,000 access lines: enough for a log shipper's restart, and little beside a model. */
const MAX_PENDING_BYTES = 4 * 1024 * 1024;

/**
 * Writes lines to a stream, but drops them while it is far behind or has closed, so that a reader
 * that stalls cannot fill the memory. `onResumed` is told how many were lost, once it has caught up.
 */
export function dropWhenBehind(
  stream: Writable,
  onResumed: (droppedCount: number) => void,
): DestinationStream {
  let droppedCount = 0;

  function resume(): void {
    const count = droppedCount;
    droppedCount = 0;
    onResumed(count);
  }

  return {
    write(line) {
      if (droppedCount > 0) {
        droppedCount++;
      } else if (stream.writableLength >= MAX_PENDING_BYTES) {
        droppedCount = 1;
        stream.once("drain", resume);
      } else if (stream.writable) {
        stream.write(line);
      }
    },
  };
}
