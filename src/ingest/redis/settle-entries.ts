import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import type { StreamSettings } from "../../config/sections/sources.js";
import { ServiceError } from "../../errors/service-error.js";
import { digest } from "../../pipeline/digest.js";
import type { Intake, Message } from "../intake.js";
import type { Source } from "../source.js";
import { readEntry } from "./entry.js";
import type { Entry, Group } from "./group.js";

export interface Delivery {
  readonly source: Source<StreamSettings>;
  readonly group: Group;
  readonly intake: Intake;
  readonly signal: AbortSignal;
}

async function setAside(
  { source, group }: Delivery,
  entry: Entry,
  error: ServiceError,
): Promise<void> {
  const reason = ErrorReason[error.reason];
  const notes = { source_id: source.id, entry_id: entry.id, reason, error: error.message };
  await group.setAside(entry, notes);
  source.log("warn", "message_refused", "An entry was set aside in the dead-letter stream", {
    entry_id: entry.id,
    reason,
    cause: error.message,
  });
}

/**
 * Acknowledges the entries that are committed, and sets aside those that never can be. If any must
 * wait it stays pending, and this rejects with the reason.
 */
export async function settleEntries(delivery: Delivery, entries: readonly Entry[]): Promise<void> {
  const { source, group, intake, signal } = delivery;
  const readable: { entry: Entry; message: Message }[] = [];
  for (const entry of entries) {
    const key = `stream:${digest(source.id, source.settings.topic, entry.id)}`;
    const message = readEntry(entry, key);
    if (message instanceof ServiceError) {
      await setAside(delivery, entry, message);
      source.counts.refused++;
    } else {
      readable.push({ entry, message });
    }
  }
  const messages = readable.map(({ message }) => message);
  const outcomes = await intake(source, messages, { signal });
  const committedIds: string[] = [];
  let obstacle: ServiceError | undefined;
  for (const [index, { entry }] of readable.entries()) {
    const outcome = outcomes[index];
    if (outcome?.kind === "deferred") {
      obstacle ??= outcome.error;
    } else if (outcome?.kind === "refused") {
      await setAside(delivery, entry, outcome.error);
    } else if (outcome !== undefined) {
      committedIds.push(entry.id);
    }
  }
  await group.acknowledge(committedIds);
  if (obstacle !== undefined) {
    throw obstacle;
  }
}
