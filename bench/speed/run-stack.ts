import { printNote } from "../../src/cli/output/terminal.js";
import { describeError } from "../../src/errors/describe-error.js";
import type { Floor } from "./floor/floor.js";
import type { Options, ScenarioName } from "./options.js";
import { type Mem0, startMem0 } from "./peer/mem0.js";
import { formatScenario } from "./report/markdown.js";
import { TARGET_SIZE } from "./report/ratios.js";
import type { Results } from "./report/results.js";
import { measureBatch } from "./scenarios/batch.js";
import { measureIdle } from "./scenarios/idle.js";
import { measureImport } from "./scenarios/import.js";
import { measureOverload } from "./scenarios/overload.js";
import { measureRecall } from "./scenarios/recall.js";
import { measureRetain } from "./scenarios/retain.js";
import type { Scenario, Stage } from "./scenarios/scenario.js";
import { measureSizing } from "./scenarios/sizing.js";
import { measureSoak } from "./scenarios/soak.js";
import { type Deployment, type DeploymentContext, deploy } from "./server/deployment.js";
import type { Layout } from "./server/layout.js";

const MEASUREMENTS: Record<ScenarioName, Scenario> = {
  sizing: measureSizing,
  recall: measureRecall,
  retain: measureRetain,
  batch: measureBatch,
  import: measureImport,
  overload: measureOverload,
  soak: measureSoak,
  idle: measureIdle,
};

const SCENARIOS_WITH_PEER: readonly ScenarioName[] = ["recall", "batch"];

function layoutsOf(options: Options): Pick<Stage, "layouts" | "mainLayout"> {
  const single = options.sizes.map((size) => ({ banks: 1, size }));
  const small = { banks: options.smallBanks, size: options.smallBankSize };
  const distance = ({ size }: Layout): number => Math.abs(Math.log(size / TARGET_SIZE));
  return {
    layouts: small.banks > 0 ? [...single, small] : single,
    mainLayout: single.reduce((best, other) => (distance(other) < distance(best) ? other : best)),
  };
}

/** Runs the scenarios on one stack, and prints each as it ends. One that fails stops no other. */
export async function runStack(
  context: DeploymentContext,
  floor: Floor,
  results: Results,
): Promise<void> {
  const { options, stack } = context;
  const { layouts, mainLayout } = layoutsOf(options);
  const deployments = new Map<Layout, Deployment>();
  let peer: Promise<Mem0 | undefined> | undefined;

  async function startPeer(): Promise<Mem0 | undefined> {
    try {
      const mem0 = await startMem0(context, mainLayout.size);
      results.setting.Mem0 = mem0.description;
      return mem0;
    } catch (error) {
      results.problems.push(`Mem0: ${describeError(error)}`);
      return undefined;
    }
  }

  function createStage(scenario: ScenarioName): Stage {
    const placeOf = (layout: Layout) => ({ scenario, stack: stack.name, layout });
    const hasPeer =
      options.peer && stack.name === "embedded" && SCENARIOS_WITH_PEER.includes(scenario);
    return {
      options,
      floor,
      layouts,
      mainLayout,
      async start(layout) {
        const deployment = deployments.get(layout) ?? (await deploy(context, layout));
        deployments.set(layout, deployment);
        return { ...deployment, ...(await deployment.start(scenario)) };
      },
      async peerFor(layout) {
        if (!hasPeer || layout !== mainLayout) {
          return undefined;
        }
        peer ??= startPeer();
        return peer;
      },
      addTiming: (layout, timing) => results.timings.push({ ...placeOf(layout), ...timing }),
      addFigure: (layout, figure) => results.figures.push({ ...placeOf(layout), ...figure }),
      addMemorySeries: (layout, samples) =>
        results.memorySeries.push({ ...placeOf(layout), samples }),
    };
  }

  async function removeDeployments(): Promise<void> {
    for (const deployment of deployments.values()) {
      await deployment.remove();
    }
    deployments.clear();
  }

  try {
    for (const scenario of options.scenarios) {
      printNote(`Measuring ${scenario} on the ${stack.name} stack`);
      try {
        await MEASUREMENTS[scenario](createStage(scenario));
        await Promise.all([...deployments.values()].map((deployment) => deployment.stop()));
      } catch (error) {
        const problem = `${scenario} on the ${stack.name} stack: ${describeError(error)}`;
        printNote(problem);
        results.problems.push(problem);
        // What it left in the banks is unknown, so the next scenario gets new ones.
        await removeDeployments();
      }
      process.stdout.write(formatScenario(results, { scenario, stack: stack.name }));
    }
  } finally {
    await (await peer)?.close();
    await removeDeployments();
  }
}
