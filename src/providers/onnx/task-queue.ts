import { setMaxListeners } from "node:events";
import type { Reply, Task } from "./protocol.js";

/** One task of a request, on its way to a worker. */
export interface Job {
  readonly task: Task;
  complete(reply: Reply): void;
  /** Puts it back at the front. A task that is to blame for a second crash fails its request. */
  retry(cause: Error, isToBlame: boolean): void;
}

/**
 * Hands out the tasks of concurrent requests in turn, so a short one never waits for a long one.
 * Requests under one signal are one caller's, and are served in order, so that it can go on with
 * the first while the rest are at work.
 */
export interface TaskQueue {
  /** Resolves with a reply for each task. A failure or an abort drops the tasks not yet taken. */
  add(tasks: readonly Task[], signal: AbortSignal): Promise<Reply[]>;
  take(): Job | undefined;
  isEmpty(): boolean;
  /** Fails every request that is not finished, whether or not its tasks were taken. */
  failAll(error: unknown): void;
}

interface Request {
  /** In reverse order, so that the next one is taken from the end. */
  readonly jobs: Job[];
  readonly signal: AbortSignal;
  fail(error: unknown): void;
}

/** Creates an empty queue. */
export function createTaskQueue(): TaskQueue {
  const unfinished = new Set<Request>();
  /** The requests with tasks left to take. A set keeps the order of insertion, which is the turn. */
  const turns = new Set<Request>();

  function add(tasks: readonly Task[], signal: AbortSignal): Promise<Reply[]> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const replies: Reply[] = new Array(tasks.length);
      let remaining = tasks.length;
      const request: Request = { jobs: tasks.map(toJob).reverse(), signal, fail };
      const onAbort = (): void => fail(signal.reason);

      function finish(): void {
        unfinished.delete(request);
        turns.delete(request);
        signal.removeEventListener("abort", onAbort);
      }

      function fail(error: unknown): void {
        finish();
        reject(error);
      }

      function toJob(task: Task, index: number): Job {
        let hasCrashed = false;
        const job: Job = {
          task,
          complete(reply) {
            replies[index] = reply;
            remaining--;
            if (reply.kind === "failure") {
              fail(new Error(reply.message));
            } else if (remaining === 0) {
              finish();
              resolve(replies);
            }
          },
          retry(cause, isToBlame) {
            if (isToBlame && hasCrashed) {
              fail(cause);
            } else if (unfinished.has(request)) {
              hasCrashed ||= isToBlame;
              request.jobs.push(job);
              turns.add(request);
            }
          },
        };
        return job;
      }

      if (remaining === 0) {
        resolve([]);
        return;
      }
      unfinished.add(request);
      turns.add(request);
      // A batch makes many requests under one signal, which Node would report as a leak.
      setMaxListeners(0, signal);
      signal.addEventListener("abort", onAbort);
    });
  }

  /** Of the same caller's requests that have tasks left. */
  function findOldest(request: Request): Request {
    for (const other of unfinished) {
      if (other.signal === request.signal && other.jobs.length > 0) {
        return other;
      }
    }
    return request;
  }

  function take(): Job | undefined {
    const [next] = turns;
    if (next === undefined) {
      return undefined;
    }
    turns.delete(next);
    turns.add(next);
    const request = findOldest(next);
    const job = request.jobs.pop();
    if (request.jobs.length === 0) {
      turns.delete(request);
    }
    return job;
  }

  function failAll(error: unknown): void {
    for (const request of unfinished) {
      request.fail(error);
    }
  }

  return { add, take, isEmpty: () => turns.size === 0, failAll };
}
