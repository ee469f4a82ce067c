import type { z } from "zod";
import { EventSchema } from "../../../gen/astrocyte/v1/events_pb.js";
import {
  CONTENT_EVENT_TYPES,
  EVENT_FIELDS,
  EVENT_TYPES,
  isEventType,
} from "../../spi/event-types.js";
import { escapeFor, escapeJson, fillTemplate, placeholdersOf } from "../../text/template.js";
import { type AnalyticsLayer, DEFAULT_NOISY_AGENT } from "./analytics.js";
import { contentTypeOf, fieldOf, type Hook } from "./hooks.js";

/** Hooks under this key hear of a noisy agent under every name that the file gives it. */
const ANY_ALERT = "on_noisy_bank";

export interface HookConfig {
  readonly hooks: Readonly<Record<string, readonly Hook[]>>;
  readonly analytics: AnalyticsLayer;
  readonly banks: Readonly<Record<string, { readonly analytics?: AnalyticsLayer | undefined }>>;
}

/** The types under which a noisy agent may be reported. */
export function alertNames({ analytics, banks }: HookConfig): string[] {
  const layers = [analytics, ...Object.values(banks).map((bank) => bank.analytics)];
  const named = layers.flatMap((layer) => layer?.noisy_agent?.alert_hook ?? []);
  return [...new Set([DEFAULT_NOISY_AGENT.alert_hook, ANY_ALERT, ...named])];
}

/** The types of event that the hooks under a key get. */
export function typesOfHook(config: HookConfig, key: string): string[] {
  return key === ANY_ALERT ? alertNames(config) : [key];
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function findTemplateProblem(key: string, hook: Hook, template: string): string | undefined {
  const placeholders = placeholdersOf(template);
  if (placeholders === undefined) {
    return "may hold only placeholders such as {{bank_id}}, with no filters or statements";
  }
  const fields: string[] = [
    ...EventSchema.fields.map(({ name }) => name),
    ...EVENT_FIELDS[isEventType(key) ? key : "on_noisy_agent_detected"],
    ...(hook.include_content ? ["content"] : []),
  ];
  const unknown = placeholders.find((name) => !fields.includes(fieldOf(name)));
  if (unknown !== undefined) {
    return `has {{${unknown}}}, which this hook's events lack. They have: ${fields.join(", ")}`;
  }
  if (hook.type === "log") {
    return undefined;
  }
  const write = escapeFor(contentTypeOf(hook));
  if (write === undefined) {
    return "needs a Content-Type of JSON or of a URL-encoded form, for its values to be escaped";
  }
  const isBroken = write === escapeJson && !isJson(fillTemplate(template, () => null, write));
  return isBroken ? "is not JSON once it is filled in" : undefined;
}

/** Refuses hooks that could never fire, and keys that could have no effect. */
export function checkHooks(config: HookConfig, context: z.RefinementCtx): void {
  const known = [...new Set([...EVENT_TYPES, ...alertNames(config)])];
  for (const [key, hooks] of Object.entries(config.hooks)) {
    const refuse = (message: string, ...path: PropertyKey[]): void =>
      context.addIssue({ code: "custom", path: ["hooks", key, ...path], message });
    if (!known.includes(key)) {
      refuse(`is not a type of event. There are: ${known.join(", ")}`);
      continue;
    }
    for (const [index, hook] of hooks.entries()) {
      const template = hook.type === "log" ? hook.message : hook.body_template;
      const problem = template && findTemplateProblem(key, hook, template);
      if (problem) {
        refuse(problem, index, hook.type === "log" ? "message" : "body_template");
      }
      if (hook.include_content && !CONTENT_EVENT_TYPES.includes(key)) {
        refuse(`applies only to ${CONTENT_EVENT_TYPES.join(", ")}`, index, "include_content");
      }
      if (hook.banks.length > 0 && key.startsWith("on_circuit_breaker_")) {
        refuse("cannot be set, since a breaker belongs to no bank", index, "banks");
      }
      if (hook.name !== undefined && hooks.findIndex(({ name }) => name === hook.name) < index) {
        refuse("is the name of an earlier hook of this event", index, "name");
      }
    }
  }
}
