import { describeError } from "../../errors/describe-error.js";
import type { Logger } from "../../telemetry/logger.js";
import { expectReply, type LoadTask, type Reply, type Task } from "./protocol.js";
import { createTaskQueue, type Job } from "./task-queue.js";
import type { Worker } from "./worker.js";

export interface WorkerPoolOptions {
  readonly model: LoadTask;
  readonly maxWorkers: number;
  /** How long a worker may have nothing to do before it is stopped. The last one stays. */
  readonly idleTimeoutMs: number;
  readonly logger: Logger;
  startWorker(): Worker;
}

/** Model processes that are started as work demands, and replaced when they are lost. */
export interface WorkerPool {
  /** Resolves with a reply for each task, in order. */
  run(tasks: readonly Task[], signal: AbortSignal): Promise<Reply[]>;
  /** Rejects what is pending, and waits for the processes to end. */
  close(): Promise<void>;
}

interface Member {
  readonly worker: Worker;
  /** Oldest first: the first is running, and the other waits in the process's channel. */
  readonly jobs: Job[];
  idleTimer?: NodeJS.Timeout;
}

/** With its next task at hand, a worker does not idle while this process is busy. */
const JOBS_PER_WORKER = 2;
/** One failed start may be a stray kill. After a second, trying again at once would only spin. */
const MAX_FAILED_STARTS = 2;

/** Creates a pool with no process in it yet. */
export function createWorkerPool(options: WorkerPoolOptions): WorkerPool {
  const queue = createTaskQueue();
  const alive = new Set<Worker>();
  const ready = new Set<Member>();
  let isStarting = false;
  let failedStarts = 0;
  let closed: Error | undefined;

  function retire(member: Member): void {
    if (member.jobs.length === 0 && ready.size > 1 && ready.delete(member)) {
      void member.worker.stop();
    }
  }

  function recover(member: Member, cause: Error): void {
    clearTimeout(member.idleTimer);
    if (!ready.delete(member) || closed) {
      return;
    }
    options.logger.warn({ cause: cause.message }, "Lost a model process, and will replace it");
    for (const [position, job] of member.jobs.entries()) {
      job.retry(cause, position === 0);
    }
    // Waiting for demand would make the next caller wait for a model to load.
    if (ready.size === 0 && !isStarting) {
      void grow();
    }
    dispatch();
  }

  async function enlist(): Promise<void> {
    const worker = options.startWorker();
    alive.add(worker);
    void worker.ended.then(() => alive.delete(worker));
    try {
      expectReply("load", await worker.send(options.model));
    } catch (error) {
      await worker.stop();
      throw error;
    }
    const member: Member = { worker, jobs: [] };
    member.idleTimer = setTimeout(retire, options.idleTimeoutMs, member).unref();
    ready.add(member);
    void worker.ended.then((cause) => recover(member, cause));
  }

  async function grow(): Promise<void> {
    isStarting = true;
    try {
      await enlist();
      failedStarts = 0;
    } catch (error) {
      failedStarts++;
      if (failedStarts >= MAX_FAILED_STARTS && ready.size === 0) {
        queue.failAll(error);
      } else if (!closed) {
        options.logger.warn({ cause: describeError(error) }, "A model process did not start");
      }
    }
    isStarting = false;
    dispatch();
  }

  function assign(member: Member, job: Job): void {
    member.jobs.push(job);
    const onReply = (reply: Reply): void => {
      member.jobs.shift();
      member.idleTimer?.refresh();
      job.complete(reply);
      dispatch();
    };
    // A rejection means that the worker has ended, and then `recover` takes back all its jobs.
    member.worker.send(job.task).then(onReply, () => {});
  }

  function dispatch(): void {
    for (let depth = 0; depth < JOBS_PER_WORKER; depth++) {
      for (const member of ready) {
        const job = member.jobs.length === depth ? queue.take() : undefined;
        if (job !== undefined) {
          assign(member, job);
        }
      }
    }
    if (queue.isEmpty()) {
      failedStarts = 0;
    } else if (!isStarting && ready.size < options.maxWorkers) {
      if (failedStarts < MAX_FAILED_STARTS || ready.size === 0) {
        void grow();
      }
    }
  }

  async function run(tasks: readonly Task[], signal: AbortSignal): Promise<Reply[]> {
    if (closed) {
      throw closed;
    }
    const replies = queue.add(tasks, signal);
    dispatch();
    return replies;
  }

  async function close(): Promise<void> {
    closed = new Error("the model is closed");
    queue.failAll(closed);
    await Promise.all([...alive].map((worker) => worker.stop()));
  }

  return { run, close };
}
