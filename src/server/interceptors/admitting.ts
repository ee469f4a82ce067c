import type { DescService } from "@bufbuild/protobuf";
import {
  type ContextValues,
  createContextKey,
  type Interceptor,
  type StreamRequest,
  type UnaryRequest,
} from "@connectrpc/connect";
import type { Caller } from "../../spi/caller.js";
import type { Logger } from "../../telemetry/logger.js";
import { exchangeOf } from "../exchange.js";
import { logClientLimit } from "../failures.js";
import type { Admit, Admitted } from "../guards/admission.js";
import { discardRest } from "../request/read-messages.js";

const ADMITTED = createContextKey<Admitted | undefined>(undefined);

/** How a call was let in. */
export function admissionOf(values: ContextValues): Admitted {
  const admitted = values.get(ADMITTED);
  if (admitted === undefined) {
    throw new Error("The call was not authenticated");
  }
  return admitted;
}

/** Who made a call. */
export function callerOf(values: ContextValues): Caller {
  return admissionOf(values).caller;
}

async function admitCall(
  call: UnaryRequest | StreamRequest,
  admit: Admit,
  logger: Logger,
): Promise<Admitted> {
  const exchange = exchangeOf(call.contextValues);
  const { peer, refusal, request, format } = exchange;
  try {
    if (refusal !== undefined) {
      throw refusal;
    }
    return await admit({ ...peer, headers: call.header }, call.signal);
  } catch (error) {
    logClientLimit(logger, exchange, error);
    // A caller that streams sends no more until it has an answer.
    if (call.method.methodKind !== "bidi_streaming") {
      await discardRest(request, format);
    }
    throw error;
  }
}

/** Sheds load, authenticates and limits every call but the probes, and gives it its caller. */
export function createAdmittingInterceptor(
  admit: Admit,
  isProbe: (service: DescService) => boolean,
  logger: Logger,
): Interceptor {
  return (next) => async (call) => {
    if (isProbe(call.service)) {
      return next(call);
    }
    const admitted = await admitCall(call, admit, logger);
    const { caller, leave } = admitted;
    call.contextValues.set(ADMITTED, admitted);
    exchangeOf(call.contextValues).notes.principal = caller.principal;
    try {
      call.signal.throwIfAborted();
      const response = await next(call);
      // Connect aborts the signal when a stream ends, however it ends.
      if (response.stream && !call.signal.aborted) {
        call.signal.addEventListener("abort", leave);
      } else {
        leave();
      }
      return response;
    } catch (error) {
      leave();
      throw error;
    }
  };
}
