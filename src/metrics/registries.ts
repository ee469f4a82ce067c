import { Registry } from "prom-client";

/** One service's series. A scrape is `common` and one of the others. Nothing is registered globally. */
export interface Registries {
  readonly common: Registry;
  /** All that has a `bank_id`. */
  readonly named: Registry;
  /** The counters of `named` over all banks together, for a caller who may not see their names. */
  readonly unnamed: Registry;
}

export function createRegistries(): Registries {
  return { common: new Registry(), named: new Registry(), unnamed: new Registry() };
}
