/** The provider under test. */
export interface ConformanceSubject<Store> {
  /** Two namespaces that nothing else uses. All checks share them, as each may cost a collection. */
  readonly namespaces: readonly [main: string, other: string];
  /** Gives a new instance, not yet prepared, which the check closes. */
  open(namespace: string): Store | Promise<Store>;
}

/** Why a check does not apply to a store. */
export interface Skipped {
  readonly skipped: string;
}

/** One promise of a contract in `src/spi`. */
export interface ConformanceCheck<Store> {
  readonly name: string;
  /** The host's adapter keeps this promise for a plugin, so no plugin could fail it. */
  readonly isAnsweredByAdapter?: boolean;
  /** Rejects, saying what was expected, if the store breaks the promise. Removes what it wrote. */
  run(subject: ConformanceSubject<Store>): Promise<Skipped | undefined>;
}
