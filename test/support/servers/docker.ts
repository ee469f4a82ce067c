/** A live engine answers at once. This only stops a dead remote one from holding up the run. */
const ENGINE_TIMEOUT_MS = 10_000;

let answer: Promise<boolean> | undefined;

/** Whether testcontainers finds a container engine that answers. */
export function hasDocker(): Promise<boolean> {
  answer ??= new Promise((resolve) => {
    const timer = setTimeout(resolve, ENGINE_TIMEOUT_MS, false);
    import("testcontainers")
      .then(({ getContainerRuntimeClient }) => getContainerRuntimeClient())
      .then(
        () => resolve(true),
        () => resolve(false),
      )
      .finally(() => clearTimeout(timer));
  });
  return answer;
}
