import type { RecallRequest, ReflectRequest } from "../../../gen/astrocyte/v1/memory_service_pb.js";
import type { Config } from "../../config/schema.js";
import { notConfigured, type ServiceError, unavailable } from "../../errors/service-error.js";
import type { Answer } from "../../pipeline/reflection/answer.js";
import { ENGINE_INDEX } from "../../spi/engine.js";
import { recall } from "../recall.js";
import type { Grounds } from "../reflect.js";
import { applyReflectPolicy } from "../search-policy.js";
import type { Searcher } from "../searcher.js";
import type { Call } from "../use-cases.js";
import {
  askEngine,
  type EngineDependencies,
  findLastingObstacle,
  type Obstacle,
} from "./ask-engine.js";

export interface EngineTierDependencies extends EngineDependencies {
  readonly fallbackStrategy: Config["fallback_strategy"];
}

function toRefusal({ problem, isPassing }: Obstacle): ServiceError {
  return isPassing
    ? unavailable(`The engine, which ${problem},`)
    : notConfigured(`The engine ${problem}, and fallback_strategy is error`);
}

/**
 * Gives the engine's own answer with its sources or, failing that, hits for the server to answer
 * from. Either way it is one recall, which is checked, charged for and logged once.
 */
export async function reflectThroughEngine(
  dependencies: EngineTierDependencies,
  request: RecallRequest,
  call: Call,
  question: ReflectRequest,
): Promise<Grounds> {
  const { engine, policies, fallbackStrategy } = dependencies;
  let answer: Answer | undefined;

  const search: Searcher = async (inquiry) => {
    const outcome =
      findLastingObstacle(engine, inquiry) ??
      (await askEngine(dependencies, inquiry, await applyReflectPolicy(policies, question), call));
    if ("answer" in outcome) {
      answer = outcome;
      const { length } = outcome.sources;
      const present = (): Answer["sources"] => outcome.sources;
      return { present, matchCount: length, candidateCount: length, isDown: false };
    }
    if (fallbackStrategy === "error") {
      throw toRefusal(outcome);
    }
    const note = outcome.isPassing ? inquiry.trace.degrade : inquiry.trace.remark;
    note(ENGINE_INDEX, "", `The engine ${outcome.problem}, so the server answers`);
    return dependencies.search(inquiry);
  };

  const recalled = await recall({ ...dependencies, search }, request, call, "reflect");
  return { ...recalled, answer };
}
