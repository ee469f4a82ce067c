import { z } from "zod";

/** A path, a scoped package, or anything with an export's name. A bare word could be a typo. */
const MODULE = /^(\.{1,2}\/|\/|@[\w.-]+\/)\P{Cc}+$|^[\w./-]+:[A-Za-z_$][\w$]*$/u;

/** Whether a provider's name selects a plugin, in another process or as a module in this one. */
export function isPluginName(name: string | undefined): boolean {
  return name !== undefined && (name === "plugin" || MODULE.test(name));
}

/** The key that chooses a provider: one that is built in, `plugin`, or a module. */
export function providerName(builtIn: readonly string[]): z.ZodString {
  const choices = [...builtIn, "plugin", "a module such as ./my-provider.js"];
  return z
    .string()
    .refine(
      (name) => builtIn.includes(name) || isPluginName(name),
      `must be ${choices.join(" or ")}`,
    );
}
