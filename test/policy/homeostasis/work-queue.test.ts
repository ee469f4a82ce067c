import { describe, expect, it } from "vitest";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import { createWorkQueue } from "../../../src/policy/homeostasis/work-queue.js";

function setUp(places: number) {
  const time = { now: 0 };
  const clock = () => time.now;
  const queue = createWorkQueue({ subject: "searches", places, maxWaitMs: 100, clock });
  const started: string[] = [];
  function submit(name: string) {
    const caller = new AbortController();
    let end = (_error?: Error) => {};
    const ended = new Promise<string>((resolve, reject) => {
      end = (error) => (error ? reject(error) : resolve(name));
    });
    const result = queue.run(caller.signal, () => {
      started.push(name);
      return ended;
    });
    const outcome = result.catch((error) => error);
    function finish(error?: Error) {
      end(error);
      return outcome;
    }
    return { outcome, finish, abort: () => caller.abort("gone") };
  }
  return { time, started, submit };
}

describe("a work queue", () => {
  it("serves a burst whole, in order, within its places", async () => {
    const { started, submit } = setUp(2);
    const names = ["a", "b", "c", "d", "e"];
    const jobs = names.map(submit);
    expect(started).toEqual(["a", "b"]);

    for (const [index, job] of jobs.entries()) {
      expect(await job.finish()).toBe(names[index]);
      expect(started).toEqual(names.slice(0, index + 3));
    }
  });

  it("refuses newcomers while the line is stuck, and takes them once it has moved", async () => {
    const { time, started, submit } = setUp(1);
    const [first, second] = [submit("first"), submit("second")];
    time.now = 100;
    submit("just in time");
    time.now = 101;
    expect(await submit("late").outcome).toMatchObject({
      reason: ErrorReason.OVERLOADED,
      message: "the server has too many searches waiting",
      retryDelayMs: 1000,
    });
    time.now = 2500;
    expect(await submit("much later").outcome).toMatchObject({ retryDelayMs: 2500 });

    await first.finish();
    await second.finish();
    const afterwards = submit("afterwards");
    afterwards.abort();
    expect(await afterwards.outcome).toBe("gone");
    expect(started).toEqual(["first", "second", "just in time"]);
  });

  it("drops a caller that gives up, whose wait then counts against nobody", async () => {
    const { time, started, submit } = setUp(1);
    const [first, impatient] = [submit("first"), submit("impatient")];
    time.now = 500;
    impatient.abort();
    const next = submit("next");
    await first.finish();

    expect([await impatient.outcome, await next.finish()]).toEqual(["gone", "next"]);
    expect(started).toEqual(["first", "next"]);
  });

  it("gets its place back from work that fails", async () => {
    const { submit } = setUp(1);
    const error = new Error("broken");

    expect(await submit("first").finish(error)).toBe(error);
    expect(await submit("second").finish()).toBe("second");
  });
});
