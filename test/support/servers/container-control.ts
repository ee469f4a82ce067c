import { setTimeout as delay } from "node:timers/promises";
import { getContainerRuntimeClient, type StartedTestContainer } from "testcontainers";

const POLL_INTERVAL_MS = 100;
/** Only stops a hang. */
export const START_TIMEOUT_MS = 110_000;

export async function waitUntil(isAnswering: () => Promise<boolean>): Promise<void> {
  const signal = AbortSignal.timeout(START_TIMEOUT_MS);
  while (!(await isAnswering())) {
    await delay(POLL_INTERVAL_MS, undefined, { signal });
  }
}

/** The parts of a `TestServer` that kill a container, start it again and remove it. */
export async function controlContainer(
  started: StartedTestContainer,
  isAnswering: () => Promise<boolean>,
) {
  const container = (await getContainerRuntimeClient()).container.getById(started.getId());
  return {
    control: {
      async stop() {
        await container.kill();
        await container.wait();
      },
      async start() {
        await container.start();
        await waitUntil(isAnswering);
      },
    },
    async close() {
      await started.stop();
    },
  };
}
