import type { Caller } from "../spi/caller.js";
import type { AccessControl, Attempt, Need } from "./access-control.js";

/** Says what a request needs. It throws for a malformed bank id, which reveals nothing. */
export type Rule<Request> = (request: Request, caller: Caller) => Need;

type UseCase<Request, Result> = (request: Request, call: Attempt) => Result;

/** Each puts a rule in front of a use case. `operation` is the RPC's name. */
export interface Guards {
  unary<Request, Response>(
    operation: string,
    useCase: UseCase<Request, Promise<Response>>,
    rule: Rule<NoInfer<Request>>,
  ): UseCase<Request, Promise<Response>>;
  stream<Request, Response>(
    operation: string,
    useCase: UseCase<Request, AsyncIterable<Response>>,
    rule: Rule<NoInfer<Request>>,
  ): UseCase<Request, AsyncIterable<Response>>;
  /** For a stream with no end: the rule is applied again before each message. */
  readonly watch: Guards["stream"];
}

export function createGuards(access: AccessControl): Guards {
  async function admit(operation: string, need: () => Need, call: Attempt): Promise<Attempt> {
    if (!access.restricts(call.caller)) {
      return call;
    }
    return { ...call, claim: await access.authorize(operation, need(), call) };
  }

  return {
    unary: (operation, useCase, rule) => async (request, call) =>
      useCase(request, await admit(operation, () => rule(request, call.caller), call)),
    stream: (operation, useCase, rule) =>
      async function* (request, call) {
        yield* useCase(request, await admit(operation, () => rule(request, call.caller), call));
      },
    watch: (operation, useCase, rule) =>
      async function* (request, call) {
        const check = (): Promise<Attempt> =>
          admit(operation, () => rule(request, call.caller), call);
        for await (const response of useCase(request, await check())) {
          await check();
          yield response;
        }
      },
  };
}
